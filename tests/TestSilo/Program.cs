using System.CommandLine;
using System.Globalization;
using GridCV.Cli.ClusterCommands;
using GridCV.Cli.Output;
using GridCV.Client;
using GridCV.Engine.Jobs;
using GridCV.Grains.Worker;
using GridCV.Silo.Hosting;
using GridCV.TestSilo;
using Microsoft.Extensions.DependencyInjection;

// `gridcv silo`, with cells that follow a script:
//   GridCV.TestSilo SCRIPT-FILE ENGINE-VERSION|current [the silo's options]
var script = args[0];
var version = args[1] == "current" ? Job.EngineVersion : int.Parse(args[1], CultureInfo.InvariantCulture);
var command = new SiloCommand();
command.SetAction(async (parsed, stop) =>
{
    try
    {
        await ClusterSilo.RunAsync(command.SettingsIn(parsed), AddEngine, stop);
        return ExitStatus.Done;
    }
    catch (ClusterException fault)
    {
        Terminal.Error(fault.Message);
        return ExitStatus.Failed;
    }
});
return await command.Parse(args[2..]).InvokeAsync(
    new InvocationConfiguration { ProcessTerminationTimeout = TimeSpan.FromSeconds(ClusterSilo.ShutdownSeconds) });

void AddEngine(IServiceCollection services) =>
    services.AddSingleton<DisposalWitness>().AddSingleton<ICellEngine>(provider =>
    {
        provider.GetRequiredService<DisposalWitness>();
        return new ScriptedEngine(provider.GetRequiredService<WorkCache>(), () => CellScript.Read(script), version);
    });
