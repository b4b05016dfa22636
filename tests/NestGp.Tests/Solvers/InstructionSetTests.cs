using System.Numerics;
using System.Runtime.Intrinsics.X86;

namespace NestGp.Tests.Solvers;

public class InstructionSetTests
{
    /// <summary>A run that forces an instruction set names the width it expects in NESTGP_TEST_LANES.</summary>
    [Fact]
    public void The_vector_width_is_the_one_asked_for()
    {
        string? lanes = Environment.GetEnvironmentVariable("NESTGP_TEST_LANES");
        Assert.Contains($"{Vector<double>.Count}", lanes is null ? ["2", "4", "8"] : new[] { lanes });
        if (lanes == "2")
        {
            Assert.False(Fma.IsSupported, "The baseline for x86-64 has no fused multiply-add.");
        }
    }
}
