// The spray can's choices: stencil, colour, eraser and undo.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Icon } from "../../page/icons.tsx";
import type { World } from "../../render/world.ts";
import type { AssetReference } from "../../stream/messages.ts";
import { SizeSlider, type ToolTray, type TrayProps } from "./tray.tsx";

const COLORS: Record<string, string> = {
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
// A stencil needs a wider cone to show its figure.
const STENCIL_WIDENING = 2;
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

function Tray(props: TrayProps): JSX.Element {
  const { brush, change, world, stream } = props;
  const { stencil, erase } = brush.fields ?? {};
  const chooseStencil = (name?: string): void =>
    change({ fields: { stencil: name, erase }, widening: name ? STENCIL_WIDENING : 1 });
  const chooseColor = (color: string): void => change({ color, fields: { stencil, erase: false } });
  return (
    <>
      <fieldset class="strip stencils" aria-label="Stencil">
        <button
          type="button"
          aria-label="No stencil"
          aria-pressed={!stencil}
          onClick={() => chooseStencil()}
        >
          <span class="mist" />
        </button>
        {stencilsOf(world).map(([name, image]) => (
          <button
            key={name}
            type="button"
            aria-label={name}
            title={name}
            aria-pressed={stencil === name}
            onClick={() => chooseStencil(name)}
          >
            <StencilPicture image={image} />
          </button>
        ))}
      </fieldset>
      <fieldset class="strip" aria-label="Colour">
        {Object.entries(COLORS).map(([name, color]) => (
          <button
            key={name}
            type="button"
            aria-label={name}
            aria-pressed={brush.color === color && !erase}
            onClick={() => chooseColor(color)}
          >
            <span class="swatch" style={{ background: color }} />
          </button>
        ))}
        <input
          type="color"
          aria-label="Any colour"
          value={brush.color}
          onInput={({ currentTarget }) => chooseColor(currentTarget.value)}
        />
      </fieldset>
      <div class="strip">
        <SizeSlider {...props} />
        <button
          type="button"
          aria-label="Erase"
          title="Erase"
          aria-pressed={Boolean(erase)}
          onClick={() => change({ fields: { stencil, erase: !erase } })}
        >
          <Icon path={ERASER} />
        </button>
        <button
          type="button"
          aria-label="Undo"
          title="Undo"
          onClick={() => stream.send({ type: "undo" })}
        >
          <Icon name="undo" />
        </button>
      </div>
    </>
  );
}

export const SPRAY_TRAY: ToolTray = {
  // Any but white and black.
  first: { color: Object.values(COLORS)[Math.floor(7 * Math.random())] },
  Tray,
};
