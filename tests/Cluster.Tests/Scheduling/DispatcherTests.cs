using System.Diagnostics.Metrics;
using System.Net;
using GridCV.Contracts.Interfaces;
using GridCV.Contracts.Messages;
using GridCV.Engine.Jobs;
using GridCV.Engine.Simulation;
using GridCV.Grains.Aggregator;
using GridCV.Grains.Infrastructure;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace GridCV.Cluster.Tests;

public sealed class DispatcherTests : IDisposable
{
    private const int Threads = 3;

    private readonly ServiceProvider _services = new ServiceCollection().AddMetrics().BuildServiceProvider();
    private readonly OneSilo _silo = new();
    private readonly SkippingTime _time = new();
    private readonly Backlog _backlog;
    private readonly Dispatcher _dispatcher;

    public DispatcherTests()
    {
        var data = new HeatSimulation(Assets: 40, Size: 6).Split().Train;
        var plan = JobPlan.Create(data, new Job(Fleet.Options with { Alphas = null, AlphaSteps = 200 }));
        var metrics = new SiloMetrics(_services.GetRequiredService<IMeterFactory>(), new WorkCache());
        _backlog = new Backlog(plan, [], recovering: false);
        _dispatcher = new Dispatcher(plan.Id, Job.EngineVersion, _silo, metrics, _time, NullLogger.Instance);

        // The silo answers its probe, and its cells are so quick that its window is as large as it can be.
        _dispatcher.CheckSilos();
        _dispatcher.OnReports(OneSilo.Address, [new CellReport(0, default, CellStatus.Computed, [], Seconds: 1e-6)]);
        _dispatcher.Backlog = _backlog;
    }

    public void Dispose() => _services.Dispose();

    [Fact]
    public void A_failed_call_makes_suspects_of_its_cells()
    {
        _silo.RefusesCells = true;
        _dispatcher.FillWindows();

        Assert.Equal(_silo.Sent, Remaining().Where(IsSuspect).Select(IndexOf));
    }

    [Theory]
    [InlineData(SiloStatus.Dead, true)]
    [InlineData(SiloStatus.ShuttingDown, false)]
    public void The_cells_of_a_silo_that_has_gone_are_requeued_and_suspected_only_after_a_crash(
        SiloStatus status, bool suspected)
    {
        _dispatcher.FillWindows();
        var full = Threads * WorkerWindow.MaxCellsPerThread;
        Assert.InRange(_silo.Sent.Count, full, full + Backlog.MaxGroupSize);
        Assert.DoesNotContain(Remaining(), order => _silo.Sent.Contains(order.Index));

        _silo.Status = status;
        _dispatcher.CheckSilos();

        var requeued = Remaining();
        Assert.Equal(_silo.Sent, requeued.Select(IndexOf));
        Assert.All(requeued, order => Assert.Equal(suspected, order.Suspect));
    }

    [Fact]
    public void A_silo_gets_only_a_few_head_cells_at_a_time_however_quick_its_last_cells_were()
    {
        var options = new SweepOptions { P1 = [1], P2 = [1], P3 = [1], Alphas = [1], RefineRounds = 0 };
        var plan = JobPlan.Create(Fleet.Data, new Job(options));
        using var runner = new CellRunner(Fleet.Data, new Job(options), new WorkCache());
        Assert.All(plan.Cells.Index(), cell => Assert.True(plan.Record(cell.Index, runner.Run(cell.Item, Token))));
        Assert.True(plan.Advance());

        _dispatcher.Backlog = new Backlog(plan, [], recovering: false);
        _dispatcher.FillWindows();

        Assert.InRange(_silo.Sent.Count, Threads, plan.Cells.Count / 4);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_member_that_is_cut_off_loses_its_cells_and_gets_none_until_it_is_back(bool answersProbes)
    {
        _dispatcher.FillWindows();
        var sent = _silo.Sent.ToList();
        _silo.Sent.Clear();

        _silo.AnswersProbes = answersProbes;
        _silo.CannotReport = true;
        Probe();
        Probe();
        Assert.Empty(_silo.Sent);

        _silo.AnswersProbes = true;
        _silo.CannotReport = false;
        Probe();
        Assert.Equal(sent, _silo.Sent);

        void Probe()
        {
            _time.Skip(seconds: 3);
            _dispatcher.CheckSilos();
            _dispatcher.FillWindows();
        }
    }

    [Fact]
    public void A_silo_whose_first_cells_were_quick_leaves_most_of_the_round_to_the_others()
    {
        _dispatcher.Backlog = null;
        _silo.Others = 3;
        _dispatcher.CheckSilos();
        _dispatcher.Backlog = _backlog;
        var cells = _backlog.Count;

        _dispatcher.FillWindows();

        // The others have reported nothing, so each of their threads gets one group.
        var first = _silo.Sent.Count - (_silo.Others * Threads * Backlog.MaxGroupSize);
        Assert.InRange(first, cells / 10, cells / 6);
    }

    private static bool IsSuspect(CellOrder order) => order.Suspect;

    private static int IndexOf(CellOrder order) => order.Index;

    private List<CellOrder> Remaining()
    {
        var orders = new List<CellOrder>();
        while (_backlog.Take(this) is { Count: > 0 } group)
        {
            orders.AddRange(group);
        }

        return orders;
    }

    private sealed class OneSilo : IClusterWorkers, IWorkerGrain
    {
        public static SiloAddress Address { get; } = SiloAddress.New(IPAddress.Loopback, 1, 1);

        public SiloStatus Status { get; set; } = SiloStatus.Active;

        public bool RefusesCells { get; set; }

        public bool AnswersProbes { get; set; } = true;

        public bool CannotReport { get; set; }

        /// <summary>Further members, whose calls also come here.</summary>
        public int Others { get; set; }

        public List<int> Sent { get; } = [];

        public IEnumerable<SiloAddress> ActiveSilos => Status == SiloStatus.Active
            ? Enumerable.Range(1, 1 + Others).Select(port => SiloAddress.New(IPAddress.Loopback, port, 1))
            : [];

        public SiloStatus StatusOf(SiloAddress silo) => Status;

        public IWorkerGrain WorkerOn(SiloAddress silo) => this;

        public Task<WorkerState> Inspect(string jobId) => AnswersProbes
            ? Task.FromResult(new WorkerState(Job.EngineVersion, Threads, HasCells: true, CannotReport))
            : Task.FromException<WorkerState>(new TimeoutException());

        public Task Run(string jobId, CellOrder[] orders)
        {
            Sent.AddRange(orders.Select(IndexOf));
            return RefusesCells ? Task.FromException(new TimeoutException()) : Task.CompletedTask;
        }

        public Task Close(string jobId) => Task.CompletedTask;
    }
}
