// The choices that go with a tool. Each has a size, and some have a tray of their own around that.
import type { JSX } from "preact";
import type { World } from "../../render/world.ts";
import type { Stream } from "../../stream/stream.ts";
import type { Brush } from "../../touch/strokes.ts";

export interface TrayProps {
  brush: Brush;
  /** The size is every tool's; other changes are kept for this one. */
  change: (changes: Partial<Brush>) => void;
  world: World | null;
  stream: Stream;
}

export interface ToolTray {
  /** What a guest starts with. */
  first: Partial<Brush>;
  Tray: (props: TrayProps) => JSX.Element;
}

export function SizeSlider({ brush, change }: TrayProps): JSX.Element {
  return (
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
  );
}

export const PLAIN_TRAY: ToolTray = {
  first: {},
  Tray: (props) => (
    <div class="strip">
      <SizeSlider {...props} />
    </div>
  ),
};
