// Static data, fetched by its hash. The browser's cache keeps it between scenes and visits.
import type { AssetReference, SceneMessage } from "./messages.ts";
import { unpack } from "./zstd.ts";

/** Unpacked, by hash. */
export type Assets = Map<string, ArrayBuffer>;

/** All references under a value, by hash. */
export function findReferences(
  value: unknown,
  found = new Map<string, AssetReference>(),
): Map<string, AssetReference> {
  if (typeof value !== "object" || value === null) return found;
  if ("asset" in value && typeof value.asset === "string")
    found.set(value.asset, value as AssetReference);
  else for (const member of Object.values(value)) findReferences(member, found);
  return found;
}

/** Those needed to decode and draw the scene. `base` is the address of the server's first page. */
export async function fetchAssets(
  scene: SceneMessage,
  base: string,
  token: string,
  signal?: AbortSignal,
): Promise<Assets> {
  const references = findReferences([
    scene.objects,
    scene.layers,
    scene.channels.map((channel) => channel.guide),
  ]);
  const headers: HeadersInit = token ? { Authorization: `Bearer ${token}` } : {};
  const fetchOne = async ({ asset, bytes }: AssetReference): Promise<[string, ArrayBuffer]> => {
    const response = await fetch(new URL(`assets/${asset}`, base), { headers, signal });
    if (!response.ok) throw new Error(`asset ${asset}: status ${response.status}`);
    const data = unpack(new Uint8Array(await response.arrayBuffer()));
    if (data.length !== bytes) throw new Error(`asset ${asset} is damaged`);
    return [asset, data.buffer as ArrayBuffer];
  };
  return new Map(await Promise.all([...references.values()].map(fetchOne)));
}

export function arrayOf<T>(
  assets: Assets,
  reference: AssetReference,
  type: new (buffer: ArrayBuffer) => T,
): T {
  const buffer = assets.get(reference.asset);
  if (!buffer) throw new Error(`asset ${reference.asset} was not fetched`);
  return new type(buffer);
}
