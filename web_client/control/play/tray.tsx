// The choices that go with a tool: size, colour and stencil.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Icon } from "../../page/icons.tsx";
import type { World } from "../../render/world.ts";
import type { AssetReference } from "../../stream/messages.ts";
import type { Brush } from "../../touch/strokes.ts";

export const COLORS: Record<string, string> = {
  Coral: "#ff5a4e",
  Amber: "#ffb020",
  Lime: "#8fdc3c",
  Teal: "#14c8b4",
  Blue: "#2f7bff",
  Violet: "#9b5cff",
  Pink: "#ff4fa8",
  White: "#f5f5f0",
  Black: "#17171c",
};
const ERASER = "M4 15l9-10 7 6-8 9H8zM9 9.5l7 6M12 20h8";

function stencilsOf(world: World | null): [string, ImageBitmap | undefined][] {
  const layers: { draw: string; stencils?: { name: string; image: AssetReference }[] }[] =
    world?.playback.scene.layers ?? [];
  const stencils = layers.flatMap((layer) => layer.stencils ?? []);
  return [...new Map(stencils.map(({ name, image }) => [name, world?.images.get(image.asset)]))];
}

function StencilPicture({ image }: { image: ImageBitmap | undefined }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    // An image whose scene has gone is closed, and has no width.
    if (image?.width) canvas.current?.getContext("2d")?.drawImage(image, 0, 0, 64, 64);
  }, [image]);
  return <canvas ref={canvas} width={64} height={64} />;
}

interface Props {
  brush: Brush;
  change: (changes: Partial<Brush>) => void;
  world: World | null;
  undo: () => void;
}

export function Tray({ brush, change, world, undo }: Props): JSX.Element {
  const sprays = brush.tool === "spray";
  return (
    <div class="tray glass">
      {sprays && (
        <fieldset class="strip stencils" aria-label="Stencil">
          <button
            type="button"
            aria-label="No stencil"
            aria-pressed={!brush.stencil}
            onClick={() => change({ stencil: undefined })}
          >
            <span class="mist" />
          </button>
          {stencilsOf(world).map(([name, image]) => (
            <button
              key={name}
              type="button"
              aria-label={name}
              title={name}
              aria-pressed={brush.stencil === name}
              onClick={() => change({ stencil: name })}
            >
              <StencilPicture image={image} />
            </button>
          ))}
        </fieldset>
      )}
      {sprays && (
        <fieldset class="strip" aria-label="Colour">
          {Object.entries(COLORS).map(([name, color]) => (
            <button
              key={name}
              type="button"
              aria-label={name}
              aria-pressed={brush.color === color && !brush.erase}
              onClick={() => change({ color, erase: false })}
            >
              <span class="swatch" style={{ background: color }} />
            </button>
          ))}
          <input
            type="color"
            aria-label="Any colour"
            value={brush.color}
            onInput={({ currentTarget }) => change({ color: currentTarget.value, erase: false })}
          />
        </fieldset>
      )}
      <div class="strip">
        <label class="size">
          Size
          <input
            type="range"
            min={-1.5}
            max={2}
            step={0.1}
            value={Math.log2(brush.size ?? 1)}
            aria-valuetext={`${(brush.size ?? 1).toFixed(1)} times`}
            onInput={({ currentTarget }) => change({ size: 2 ** currentTarget.valueAsNumber })}
          />
        </label>
        {sprays && (
          <>
            <button
              type="button"
              aria-label="Erase"
              title="Erase"
              aria-pressed={Boolean(brush.erase)}
              onClick={() => change({ erase: !brush.erase })}
            >
              <Icon path={ERASER} />
            </button>
            <button type="button" aria-label="Undo" title="Undo" onClick={undo}>
              <Icon name="undo" />
            </button>
          </>
        )}
      </div>
    </div>
  );
}
