import { createRequire } from 'node:module';
import { Command } from 'commander';
import { reportFailure } from './report.js';

const COMMANDS: Record<string, () => Promise<Command>> = {
  serve: async () => (await import('./serve.js')).serveCommand(),
  generate: async () => (await import('./generate.js')).generateCommand(),
  links: async () => (await import('./links.js')).linksCommand(),
  coverage: async () => (await import('./place.js')).coverageCommand(),
  roads: async () => (await import('./place.js')).roadsCommand(),
  traffic: async () => (await import('./place.js')).trafficCommand(),
  apply: async () => (await import('./apply.js')).applyCommand(),
  import: async () => (await import('./import.js')).importCommand(),
};

const { version, description }: Record<string, string> = createRequire(import.meta.url)('#package');
const program = new Command('prolate').description(description).version(version);

async function main(): Promise<void> {
  // Only the command that runs is loaded: the others' libraries would lengthen its start-up.
  const name = process.argv[2];
  const loaders = Object.hasOwn(COMMANDS, name) ? [COMMANDS[name]] : Object.values(COMMANDS);
  for (const load of loaders) program.addCommand(await load());
  await program.parseAsync();
}

// A command that is left waiting for nothing must not pass for one that has finished.
process.exitCode = 1;
main().then(
  () => {
    process.exitCode = 0;
  },
  (error) => {
    process.exitCode = reportFailure(error, program.commands[0]);
  },
);
