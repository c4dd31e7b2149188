// An esbuild plugin: the pages get the compiled programs, in place of the file that compiles them.
import * as programs from "./stream/programs.mjs";

const contents = Object.entries(programs)
  .map(([name, program]) => `export const ${name} = ${JSON.stringify(program)};`)
  .join("\n");

export const embedPrograms = {
  name: "programs",
  setup: ({ onLoad }) => onLoad({ filter: /stream\/programs\.mjs$/ }, () => ({ contents })),
};
