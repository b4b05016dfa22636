using System.Text;
using NestGp.IO.Tables;
using static NestGp.Tests.Tables.Samples;

namespace NestGp.Tests.Tables;

public class LimitTests
{
    [Fact]
    public void An_endless_line_is_refused_after_little_reading()
    {
        var endless = new Endless("1,");
        Assert.Contains("line 1 is longer", Assert.Throws<InputException>(() => Table.Read(endless)).Message);
        Assert.InRange(endless.Given, 0, 4 << 20);
    }

    [Fact]
    public void Random_bytes_are_called_binary()
    {
        var bytes = new byte[10_000];
        new Random(1).NextBytes(bytes);
        Assert.Contains("binary", Assert.Throws<InputException>(() => Read(bytes)).Message);
    }

    [Fact]
    public void A_gzip_bomb_is_refused_after_little_expansion()
    {
        byte[] bomb = Gzip(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat($"1,2{' ',4092}\n", 256))), 64);
        Assert.Contains("expand", Assert.Throws<InputException>(() => Read(bomb)).Message);
    }

    [Fact]
    public void A_file_that_was_cut_short_is_not_a_shorter_table()
    {
        byte[] gzip =
            Gzip(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, 60).Select(i => $"{i},{i * i}\n"))));
        for (int length = 2; length < gzip.Length - 2; length++)
        {
            Assert.Throws<InputException>(() => Read(gzip[..length]));
        }

        byte[] fits = Fits("TESS", (1, 2, 0), (2, 3, 0));
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Read(fits[..(fits.Length - 2840)])).Message);
    }

    [Fact]
    public void Ten_times_the_rows_allocate_no_more_than_ten_times_as_much()
    {
        static long Allocated(int rows)
        {
            byte[] text =
                Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, rows).Select(i => $"{i}.5,{i % 7},2\n")));
            long before = GC.GetAllocatedBytesForCurrentThread();
            Table table = Read(text);
            Assert.Equal((rows, rows - 0.5), (table.Count, table.X.Span[^1]));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Allocated(200_000), 0, 10 * Allocated(20_000));
    }

    [Fact]
    public void Damage_gives_finite_numbers_or_a_one_line_refusal()
    {
        List<byte[]> seeds =
            [.. FormTests.Forms.Select<object[], byte[]>(form => Encoding.UTF8.GetBytes((string)form[0]))];
        seeds.AddRange(
            [Fits("TESS", (1, 2, 0), (2, 3, 0)), Gzip(seeds[0]), "t,y\n1/2/2000 1:00,1\n2000-01,2\n"u8.ToArray()]);
        var random = new Random(1);
        int trials = int.Parse(Environment.GetEnvironmentVariable("NESTGP_FUZZ_TRIALS") ?? "3000", null);
        for (int trial = 0; trial < trials; trial++)
        {
            byte[] bytes = Damage(seeds[random.Next(seeds.Count)], seeds[random.Next(seeds.Count)], random);
            Exception? failure = Record.Exception(() =>
            {
                Table table = Read(bytes);
                Assert.Equal(table.Count, table.ToDataset().Count);
                Assert.All([.. table.X.Span, .. table.Y.Span, .. table.Error.Span], (double value) =>
                    Assert.True(double.IsFinite(value)));
            });
            Assert.True(
                failure is null || (failure is InputException && !failure.Message.Any(char.IsControl)),
                $"{failure}\n{Convert.ToBase64String(bytes)}");
        }
    }

    private static byte[] Damage(byte[] seed, byte[] other, Random random)
    {
        ReadOnlySpan<byte> marks = "\"\n\r\t ,;|&#\\$-+.:/'()019eD\0"u8;
        List<byte> bytes = [.. seed];
        for (int edits = random.Next(1, 6); edits > 0 && bytes.Count > 0; edits--)
        {
            int place = random.Next(bytes.Count), from = random.Next(other.Length), length = random.Next(30);
            switch (random.Next(5))
            {
                case 0: bytes[place] = (byte)random.Next(256); break;
                case 1: bytes[place] = marks[random.Next(marks.Length)]; break;
                case 2: bytes.Insert(place, marks[random.Next(marks.Length)]); break;
                case 3: bytes.RemoveRange(place, Math.Min(length, bytes.Count - place)); break;
                default: bytes.InsertRange(place, other.Skip(from).Take(length)); break;
            }
        }

        return [.. bytes];
    }

    private sealed class Endless(string pattern) : ForwardStream
    {
        public long Given { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            foreach (ref byte next in buffer)
            {
                next = (byte)pattern[(int)(Given++ % pattern.Length)];
            }

            return buffer.Length;
        }
    }
}
