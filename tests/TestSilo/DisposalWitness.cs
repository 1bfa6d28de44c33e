namespace GridCV.TestSilo;

/// <summary>A service that says so on standard error when the silo's services are disposed.</summary>
internal sealed class DisposalWitness : IDisposable
{
    public void Dispose() => Console.Error.WriteLine("The services were disposed.");
}
