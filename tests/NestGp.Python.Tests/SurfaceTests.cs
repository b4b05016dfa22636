using PublicApiGenerator;

namespace NestGp.Python.Tests;

/// <summary>
/// What is public stays for good, so each package's surface is recorded beside its project. After adding to one, run
/// these tests with NESTGP_RECORD_SURFACE=1 to write the record again.
/// </summary>
public class SurfaceTests
{
    [Theory]
    [InlineData(typeof(Inference))]
    [InlineData(typeof(PythonBridge))]
    public void The_public_surface_is_the_recorded_one(Type member)
    {
        var options = new ApiGeneratorOptions { IncludeAssemblyAttributes = false, TreatRecordsAsClasses = false };
        string surface = member.Assembly.GeneratePublicApi(options).ReplaceLineEndings("\n").TrimEnd() + "\n";
        string record = Repository.File($"src/{member.Assembly.GetName().Name}/surface.txt");
        if (Environment.GetEnvironmentVariable("NESTGP_RECORD_SURFACE") == "1")
        {
            File.WriteAllText(record, surface);
        }

        Assert.Equal(File.ReadAllText(record).ReplaceLineEndings("\n"), surface);
    }
}
