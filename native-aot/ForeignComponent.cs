namespace NestGp.Native;

/// <summary>A kernel or a mean that is a function of the caller's.</summary>
internal abstract class ForeignComponent(Request declaration) : IUserComponent
{
    private readonly Callback _callback = declaration.Handle<Callback>("callback");

    public string Name { get; } = declaration.RequiredText("name");

    public IReadOnlyList<UserParameter> Parameters { get; } = Array.ConvertAll(
        declaration.Parts("parameters") ?? [], p => new UserParameter(p.RequiredText("name"), p.Text("prior")));

    /// <summary>Reads the option "components".</summary>
    public static IUserComponent[] Read(Request request) =>
        Array.ConvertAll<Request, IUserComponent>(request.Parts("components") ?? [], declaration =>
            declaration.Choice("kind", ("mean", true), ("kernel", false))
                ? new ForeignMean(declaration)
                : new ForeignKernel(declaration));

    public void Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> places, Span<double> result) =>
        _callback.Invoke(parameters, places, result);

    private sealed class ForeignKernel(Request declaration) : ForeignComponent(declaration), IUserKernel;

    private sealed class ForeignMean(Request declaration) : ForeignComponent(declaration), IUserMean;
}
