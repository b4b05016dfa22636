using System.Numerics;

namespace NestGp.Numerics;

/// <summary>A Cholesky factor L, in whatever form it is held.</summary>
internal interface IFactor
{
    /// <summary>Replaces each row b of some panels by L⁻¹ b.</summary>
    /// <param name="panels">Panels in the workspace, each as long as L's order rounded up to whole vectors.</param>
    /// <param name="firstColumn">The rows are zero before this column.</param>
    void Solve(scoped Span<Vector<double>> panels, int firstColumn);
}
