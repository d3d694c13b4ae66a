import { Command, CommanderError } from "commander";
import { EXIT, reportFailure } from "./exit.js";

function createProgram(): Command {
  const program = new Command("sqlpp")
    .description("Run SQL Server queries, print exact tables, and analyse the SQL that an ORM wrote.")
    .exitOverride();
  // Each command declares its flags at once, and imports its work only when it runs.
  return program;
}

export async function main(): Promise<void> {
  try {
    await createProgram().parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.usage;
    else process.exitCode = reportFailure(error);
  }
}
