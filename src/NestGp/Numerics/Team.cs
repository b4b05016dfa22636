using System.Runtime.ExceptionServices;

namespace NestGp.Numerics;

/// <summary>
/// A fixed set of threads that share loops, the caller's thread among them. Loops may nest: a thread with nothing
/// left to do in an outer loop helps with an inner one. Unlike the runtime's pool, it hands over work within a
/// microsecond, which is the cost of a few likelihood calls, and it leaves no thread behind.
/// </summary>
internal sealed class Team : IDisposable
{
    private const int SpinsBeforeSleep = 4000;

    private readonly object _gate = new();
    private readonly List<Thread> _workers = [];
    private volatile Loop[] _open = [];
    private volatile bool _disposed;
    private long _loopsOpened;

    /// <param name="threads">How many threads may work; null for one on each core.</param>
    public Team(int? threads)
    {
        if (threads is < 1 or > 1024)
        {
            throw new InputException($"threads must be from 1 to 1024, not {threads}.");
        }

        Size = threads ?? Environment.ProcessorCount;
    }

    public int Size { get; }

    /// <summary>Runs body(0), …, body(count − 1) in any order, and rethrows the first exception.</summary>
    public void For(int count, Action<int> body)
    {
        if (Size == 1 || count <= 1)
        {
            for (int i = 0; i < count; i++)
            {
                body(i);
            }

            return;
        }

        Loop loop = Open(count, body);
        while (loop.TryRunNext())
        {
        }

        lock (_gate)
        {
            _open = Array.FindAll(_open, other => other != loop);
        }

        Help(loop);
        loop.Failure?.Throw();
    }

    public void Dispose()
    {
        _disposed = true;
        WakeAll();
        _workers.ForEach(worker => worker.Join());
    }

    private Loop Open(int count, Action<int> body)
    {
        lock (_gate)
        {
            var loop = new Loop(this, ++_loopsOpened, count, body);
            _open = [.. _open, loop];
            while (_workers.Count < Math.Min(Size, count) - 1)
            {
                var worker = new Thread(() => Help(null)) { IsBackground = true, Name = "nestgp" };
                worker.Start();
                _workers.Add(worker);
            }

            Monitor.PulseAll(_gate);
            return loop;
        }
    }

    /// <summary>
    /// Works on open loops until the awaited one is finished, or with none until disposal. A waiting thread takes
    /// only younger loops, since an item of an older one could hold it for long.
    /// </summary>
    private void Help(Loop? awaited)
    {
        long youngerThan = awaited?.Number ?? 0;
        bool Done() => awaited?.Finished ?? _disposed;
        for (int idle = 0; !Done(); idle++)
        {
            if (FindWork(youngerThan) is { } loop)
            {
                loop.TryRunNext();
                idle = 0;
            }
            else if (idle < SpinsBeforeSleep)
            {
                Thread.SpinWait(1);
            }
            else
            {
                lock (_gate)
                {
                    if (!Done() && FindWork(youngerThan) is null)
                    {
                        Monitor.Wait(_gate);
                    }
                }

                idle = 0;
            }
        }
    }

    private Loop? FindWork(long youngerThan)
    {
        foreach (Loop loop in _open)
        {
            if (loop.Number > youngerThan && loop.HasWork)
            {
                return loop;
            }
        }

        return null;
    }

    private void WakeAll()
    {
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
        }
    }

    private sealed class Loop(Team team, long number, int count, Action<int> body)
    {
        private int _started;
        private int _finished;
        private ExceptionDispatchInfo? _failure;

        public long Number => number;

        public bool HasWork => Volatile.Read(ref _started) < count;

        public bool Finished => Volatile.Read(ref _finished) == count;

        public ExceptionDispatchInfo? Failure => Volatile.Read(ref _failure);

        public bool TryRunNext()
        {
            int index = Interlocked.Increment(ref _started) - 1;
            if (index >= count)
            {
                return false;
            }

            try
            {
                if (Failure is null)
                {
                    body(index);
                }
            }
            catch (Exception exception)
            {
                // An exception that left a worker thread would end the process.
                Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(exception), null);
            }

            if (Interlocked.Increment(ref _finished) == count)
            {
                team.WakeAll();
            }

            return true;
        }
    }
}
