// Small files of the kinds that rooms import.
import { deflateRawSync, gzipSync } from "node:zlib";
import { PNG } from "pngjs";

/** `pixel` gets shares of a row and of the rows, in the file's order, and gives two numbers. */
export function pfm(columns, rows, pixel, { bigEndian = false, lineEnd = "\n" } = {}) {
  const data = new DataView(new ArrayBuffer(12 * columns * rows));
  for (let at = 0; at < columns * rows; at++) {
    const values = pixel((at % columns) / (columns - 1), Math.floor(at / columns) / (rows - 1));
    for (const [i, value] of [...values, NaN].entries())
      data.setFloat32(12 * at + 4 * i, value, !bigEndian);
  }
  const header = ["PF", `${columns} ${rows}`, bigEndian ? "1.0" : "-1.0", ""].join(lineEnd);
  return Buffer.concat([Buffer.from(header), Buffer.from(data.buffer)]);
}

export function greyPng(value) {
  const image = new PNG({ width: 2, height: 2 });
  image.data.fill(Buffer.from([value, value, value, 255]));
  return PNG.sync.write(image);
}

/** `claimed` has the unpacked sizes to state in place of the true ones. */
export function zip(files, claimed = {}) {
  const numbers = (size, ...values) =>
    values.map((value) => Buffer.from(Uint32Array.of(value).buffer, 0, size));
  const [entries, directory] = [[], []];
  for (const [path, content] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(data);
    const facts = [
      ...numbers(2, 20, 0, 8, 0, 33),
      gzipSync(data).subarray(-8, -4),
      ...numbers(4, packed.length, claimed[path] ?? data.length),
      ...numbers(2, name.length, 0),
    ];
    const offset = Buffer.concat(entries).length;
    entries.push(Buffer.from("PK\x03\x04"), ...facts, name, packed);
    directory.push(Buffer.from("PK\x01\x02\x14\0"), ...facts, Buffer.alloc(10));
    directory.push(...numbers(4, offset), name);
  }
  const [body, list] = [entries, directory].map((parts) => Buffer.concat(parts));
  const count = Object.keys(files).length;
  const end = [...numbers(2, 0, 0, count, count), ...numbers(4, list.length, body.length)];
  return Buffer.concat([body, list, Buffer.from("PK\x05\x06"), ...end, Buffer.alloc(2)]);
}

/** An element for each key, with a line to itself. */
export function tags(values) {
  return Object.entries(values)
    .map(([name, value]) => `<${name}>${typeof value === "object" ? tags(value) : value}</${name}>`)
    .join("\n");
}

export const FRUSTUM = { leftAngle: -45, rightAngle: 45, downAngle: -45, upAngle: 45 };

/** Each region has an `id`, and may have `attributes`, `files` and the elements within it. */
export function mpcdiXml(profile, ...regions) {
  const described = regions.map(
    ({ id, attributes = "", files: _, ...elements }) =>
      `<region id="${id}" ${attributes}>\n${tags(elements)}</region>`,
  );
  const sets = regions.map(
    ({ id, files = {} }) => `<fileset region="${id}">${tags(files)}</fileset>`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<MPCDI profile="${profile}" version="2.0"><display><buffer id="0">
${described.join("\n")}
</buffer></display><files>${sets.join("\n")}</files></MPCDI>`;
}
