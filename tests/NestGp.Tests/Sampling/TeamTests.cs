using NestGp.Numerics;

namespace NestGp.Tests.Sampling;

public class TeamTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void Nested_loops_run_every_item_once(int threads)
    {
        using var team = new Team(threads);
        int[] visits = new int[40 * 25];
        team.For(40, outer => team.For(25, inner => Interlocked.Increment(ref visits[(outer * 25) + inner])));
        Assert.All(visits, count => Assert.Equal(1, count));
    }

    [Fact]
    public void An_exception_on_any_thread_reaches_the_caller()
    {
        using var team = new Team(3);
        Assert.Throws<FormatException>(() => team.For(100, _ => throw new FormatException()));
    }
}
