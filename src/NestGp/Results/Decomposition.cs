namespace NestGp;

/// <summary>
/// D_KL and d_B split between the choice of model and the models' parameters (Kroupa et al. 2024, Section 3). With
/// a = ln(p/Π) for the model and b = ln(P/π) for its parameters, averages run over the joint posterior. The first
/// two members sum to D_KL, and the other three to d_B.
/// </summary>
/// <param name="ModelKlDivergence">⟨a⟩: what the data say about the choice of model, in nats.</param>
/// <param name="ParameterKlDivergence">⟨b⟩: the models' own divergences, averaged.</param>
/// <param name="ModelDimensionality">2 Var(a).</param>
/// <param name="ParameterDimensionality">2 Var(b).</param>
/// <param name="CrossDimensionality">4 Cov(a, b).</param>
public sealed record Decomposition(
    Estimate ModelKlDivergence,
    Estimate ParameterKlDivergence,
    Estimate ModelDimensionality,
    Estimate ParameterDimensionality,
    Estimate CrossDimensionality);
