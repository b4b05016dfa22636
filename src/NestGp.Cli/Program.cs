return NestGp.Cli.Shell.Run(args);
