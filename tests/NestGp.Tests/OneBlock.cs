using NestGp.Kernels;
using NestGp.Means;
using NestGp.Models;
using NestGp.Noises;

namespace NestGp.Tests;

/// <summary>Short ways to the parts of a model of one series.</summary>
internal static class OneBlock
{
    extension(Model model)
    {
        public Dataset Data => model.Blocks.Single().Data;

        public Component<CovarianceFunction> Kernel => model.Blocks.Single().Kernel;

        public Component<MeanFunction> Mean => model.Blocks.Single().Mean;

        public Component<NoiseModel> Noise => model.Blocks.Single().Noise;
    }
}
