import { coarseningReady } from "../render/coarsening.ts";
import type { CreateLayer } from "../render/layer.ts";
import type { LayerDescription } from "../stream/messages.ts";

/** Those that this client does not know are left out, as a newer server may name some. */
export async function loadDraws(layers: LayerDescription[]): Promise<Map<string, CreateLayer>> {
  const draws = new Map<string, CreateLayer>();
  await coarseningReady;
  for (const { draw } of layers) {
    try {
      const module: { create: CreateLayer; prepare?(): Promise<void> } = await import(
        `../render/draws/${draw}.ts`
      );
      await module.prepare?.();
      draws.set(draw, module.create);
    } catch (error) {
      console.warn(error);
    }
  }
  return draws;
}
