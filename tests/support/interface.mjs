// The names that programs and shows are written against, as the binary lists them.
import { run } from "./fieldcast.mjs";

const matches = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);

/** By command its flags, and by table its parameters, each as one line of words. */
export async function listInterface() {
  const names = {};
  const [commands] = (await run(["--help"])).stdout.split("Usage:");
  for (const command of matches(commands, /^ {2}(\w+) /gm))
    names[command] = matches((await run([command, "--help"])).stdout, /^ {2}(--[\w-]+)/gm).join(
      " ",
    );
  for (const table of (await run(["parameters"])).stdout.split(/^## /m).slice(1))
    names[table.split("\n")[0].replaceAll("`", "")] = matches(table, /^\| `(\w+)`/gm).join(" ");
  return names;
}
