// Which program to start as the server.

import * as os from "node:os";
import * as path from "node:path";

/** The command for a value of `scam.path`. A bare name is left to be looked for on PATH. */
export function serverCommand(setting: string, workspaceFolder: string | undefined): string {
  const program = setting.trim() || "scam";
  if (program.startsWith("~/")) {
    return path.join(os.homedir(), program.slice(2));
  }
  if (program.includes("/") && workspaceFolder !== undefined) {
    return path.resolve(workspaceFolder, program);
  }
  return program;
}
