namespace NestGp.Tests;

public class AllocationCountTests
{
    /// <summary>The tests that count allocated bytes rest on this, which needs background collections off.</summary>
    [Fact]
    public void Another_threads_collections_add_nothing_to_this_threads_count()
    {
        var other = new Thread(() =>
        {
            for (int i = 0; i < 3; i++)
            {
                GC.Collect(2, GCCollectionMode.Forced, blocking: false);
                Thread.Sleep(20);
            }
        });
        other.Start();
        GC.KeepAlive(new byte[100]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        while (other.IsAlive)
        {
            Thread.Sleep(1);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(0, GC.GetGCMemoryInfo(GCKind.Background).Index);
    }
}
