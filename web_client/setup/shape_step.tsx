// The first step: the room's shape and size.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Icon } from "../page/icons.tsx";
import { editEvent } from "./editor.ts";
import { Model } from "./model.tsx";
import type { Corner } from "./outline.ts";
import { OutlineBoard } from "./outline_board.tsx";
import { reshapedIn, withShape } from "./room_edits.ts";
import { type Form, formOf, rectangle, type Shape, shapeOf, shapeOfRoom } from "./shape.ts";
import { MeasureRow, OwnFileNote, type StepProps } from "./step.tsx";
import { WallTable } from "./wall_table.tsx";

type Size = Exclude<keyof Shape, "form" | "corners">;

const SIZES: Record<Size, { label: string; least: number; most: number; unit?: string }> = {
  width: { label: "Width", least: 0.5, most: 1000 },
  depth: { label: "Depth", least: 0.5, most: 1000 },
  height: { label: "Height", least: 0.5, most: 1000 },
  diameter: { label: "Diameter", least: 0.5, most: 1000 },
  arc: { label: "How far round", least: 10, most: 360, unit: "°" },
  base: { label: "Wall under the dome", least: 0, most: 500 },
};

const FORMS: { form: Form; title: string; icon: string; sizes: Size[]; help: string }[] = [
  {
    form: "box",
    title: "Box",
    icon: "M3 6h18v12H3z",
    sizes: ["width", "depth", "height"],
    help: "The front is the wall that visitors face first, and the width runs along it. The height is that of the pictures' top edge.",
  },
  {
    form: "outline",
    title: "Floor plan",
    icon: "M3 4h18v8h-9v8H3z",
    sizes: ["height"],
    help: "Draw the plan and drag its corners, then type the real lengths.",
  },
  {
    form: "cylinder",
    title: "Cylinder",
    icon: "M3 7a9 3 0 1 0 18 0a9 3 0 1 0-18 0v10a9 3 0 0 0 18 0V7",
    sizes: ["diameter", "height", "arc"],
    help: "A whole ring goes 360° round. A shorter wall has its middle at the front.",
  },
  {
    form: "dome",
    title: "Dome",
    icon: "M2 16a10 10 0 0 1 20 0a10 3 0 0 1-20 0M12 6c-3 3-4 8-4 12.6M12 6c3 3 4 8 4 12.6",
    sizes: ["diameter", "base"],
    help: "Half a sphere, which stands on the floor or on an upright wall.",
  },
];

export function ShapeStep({ stream, setUp, room, editor, next }: StepProps): JSX.Element {
  const [draft, setDraft] = useState<Shape | null>(null);
  const file = setUp.room;
  const shape = file ? (draft ?? shapeOf(file)) : shapeOfRoom(room);
  const change = (part: Partial<Shape>): void => setDraft({ ...shape, ...part });
  const setCorners = (corners: Corner[]): void => change({ corners });
  // A floor plan starts as the box that was there.
  const choose = (form: Form): void => {
    const places = rectangle(shape.width, shape.depth);
    const fromBox =
      shape.form === "box" && file && formOf(file) !== "outline" && shape.corners.length === 4;
    change({
      form,
      corners: fromBox
        ? shape.corners.map((corner, index) => ({ ...corner, at: places[index] }))
        : shape.corners,
    });
  };
  const save = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (!file || (!draft && setUp.file)) return next();
    const { file: changed, lost } = withShape(file, shape);
    if (
      lost.length &&
      !confirm(`This shape has no place for ${lost.join(", ")}. Remove from the room?`)
    )
      return;
    const { projectors, sensors } = reshapedIn(file, shape);
    const corrections = stream.latest("calibration")?.projectors;
    const stale = [...projectors.filter((name) => corrections?.[name]), ...sensors].filter(
      (name) => !lost.includes(name),
    );
    if (
      stale.length &&
      !confirm(`With these corners, ${stale.join(", ")} must be lined up again. Go on?`)
    )
      return;
    const freed = setUp.numbers.filter(({ projector }) => lost.includes(projector));
    const events = [
      editEvent(file, changed),
      ...freed.map(({ number }) => ({ type: "place_number", number })),
    ];
    if (await editor.ask(() => events)) next();
  };
  const { sizes, help } = FORMS.find(({ form }) => form === shape.form) ?? FORMS[0];
  const isPlan = file && shape.form === "outline";

  return (
    <>
      {isPlan ? <OutlineBoard corners={shape.corners} set={setCorners} /> : <Model shape={shape} />}
      <form class="side" onSubmit={save}>
        <div class="sheet">
          <h1>{file ? "What shape is the room?" : "The room"}</h1>
          {!file && (
            <OwnFileNote
              file={setUp.file}
              rest="Edit that file to change its shape. To set a room up here, start without --room, and with no “room” in the show."
            />
          )}
          {file && (
            <>
              <fieldset class="choices" aria-label="Shape">
                {FORMS.map(({ form, title, icon }) => (
                  <button
                    key={form}
                    type="button"
                    aria-pressed={form === shape.form}
                    onClick={() => choose(form)}
                  >
                    <Icon path={icon} />
                    {title}
                  </button>
                ))}
              </fieldset>
              {sizes.map((size) => (
                <MeasureRow
                  key={size}
                  {...SIZES[size]}
                  live
                  value={shape[size]}
                  set={(value) => change({ [size]: value })}
                />
              ))}
              <p class="help">{help}</p>
            </>
          )}
          {isPlan && <WallTable corners={shape.corners} set={setCorners} />}
        </div>
        <button type="submit" class="action main">
          {file && (draft || !setUp.file) ? "Save and go on" : "Next"}
        </button>
      </form>
    </>
  );
}
