using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// The outcome of every finished task, under a key made from the task's inputs. This is the checkpoint: a run is a
/// function of its seed, so a resumed one takes the same steps and finds their outcomes here. A task whose inputs
/// differ, say after rounding on another processor, is not found and runs again.
/// </summary>
internal sealed class Journal
{
    /// <summary>Raised when a task's outcome changes its meaning, which makes older journals be ignored.</summary>
    private const int Layout = 3;

    private readonly ConcurrentDictionary<ulong, TaskOutcome> _outcomes = new();

    /// <param name="saved">An earlier journal, or null. One that is damaged is ignored.</param>
    public Journal(byte[]? saved)
    {
        if (saved is null || saved.Length < 16 || saved.Length % 8 != 0)
        {
            return;
        }

        ReadOnlySpan<double> words = MemoryMarshal.Cast<byte, double>(saved);
        if (words[0] != Layout || Key(0, words[..^1]) != BitConverter.DoubleToUInt64Bits(words[^1]))
        {
            return;
        }

        for (words = words[1..^1]; words.Length > 0; words = words[(4 + (int)words[3])..])
        {
            _outcomes[BitConverter.DoubleToUInt64Bits(words[0])] =
                new TaskOutcome((int)words[1], (int)words[2], words.Slice(4, (int)words[3]).ToArray());
        }
    }

    public static ulong Key(ulong start, params ReadOnlySpan<double> inputs)
    {
        foreach (double input in inputs)
        {
            start = new RandomStream(start ^ BitConverter.DoubleToUInt64Bits(input)).NextBits();
        }

        return start;
    }

    public TaskOutcome Recall(ulong key, Func<TaskOutcome> task) =>
        _outcomes.TryGetValue(key, out TaskOutcome? outcome) ? outcome : _outcomes[key] = task();

    public byte[] Save()
    {
        KeyValuePair<ulong, TaskOutcome>[] entries = [.. _outcomes.ToArray().OrderBy(entry => entry.Key)];
        byte[] bytes = new byte[8 * (2 + entries.Sum(entry => 4 + entry.Value.Values.Length))];
        Span<double> words = MemoryMarshal.Cast<byte, double>(bytes.AsSpan()), rest = words[1..];
        words[0] = Layout;
        foreach ((ulong key, TaskOutcome outcome) in entries)
        {
            (rest[0], rest[1], rest[2]) = (BitConverter.UInt64BitsToDouble(key), outcome.Calls, outcome.Rejected);
            rest[3] = outcome.Values.Length;
            outcome.Values.CopyTo(rest[4..]);
            rest = rest[(4 + outcome.Values.Length)..];
        }

        words[^1] = BitConverter.UInt64BitsToDouble(Key(0, words[..^1]));
        return bytes;
    }
}

/// <summary>
/// What a task found, with the likelihood calls that it made and the points among them that were rejected.
/// </summary>
internal sealed record TaskOutcome(int Calls, int Rejected, double[] Values);
