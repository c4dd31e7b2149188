// The notices of other people's code inside the program, taken from the packages that it came from.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** C code that is compiled in rather than linked: its name, and Debian's package. */
const COMPILED_IN = { cglm: "libcglm-dev", glad: "python3-glad" };
const COMMON_LICENCES = /\/usr\/share\/common-licenses\/[\w.-]*\w/g;

const read = (path) => readFileSync(path, "utf8").trim();
const section = (title, text) => `${"=".repeat(80)}\n${title}\n${"=".repeat(80)}\n\n${text}\n`;

function licencesIn(folder) {
  return (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
    .filter((file) => file.isFile() && /^(licen[cs]e|copying|copyright|notice)/i.test(file.name))
    .map(({ name }) => read(join(folder, name)))
    .join("\n\n");
}

function npmSection(folder) {
  const { name, version } = JSON.parse(read(join(folder, "package.json")));
  const text = licencesIn(folder);
  if (!text) throw new Error(`${folder} is bundled into the pages, but has no licence file`);
  return section(`${name} ${version}, in the pages`, text);
}

function systemSection([name, debianName]) {
  const folders = [`doc/${debianName}`, `licenses/${name}`, `licenses/${debianName}`];
  const text = folders.map((folder) => licencesIn(join("/usr/share", folder))).find(Boolean);
  const missing = `The system that built this program has no licence file for ${name}.`;
  if (!text) console.warn(`${missing} Add its notice yourself if you pass the program on.`);
  return section(`${name}, compiled in`, text ?? missing);
}

/** `inputs` are the paths of the files that went into the pages. */
export function notices(inputs) {
  const folders = inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  const sections = [
    ...[...new Set(folders)].sort().map(npmSection),
    ...Object.entries(COMPILED_IN).map(systemSection),
  ];
  // Debian's notices point to these, which the reader's system may not have.
  for (const path of new Set(sections.join().match(COMMON_LICENCES)))
    if (existsSync(path)) sections.push(section(path, read(path)));
  return ["Fieldcast contains the following code by other people.\n", ...sections].join("\n");
}
