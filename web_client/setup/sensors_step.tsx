// The third step: naming the room's sensors. They are lined up on a page of their own.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Icon } from "../page/icons.tsx";
import type { RoomFile } from "../room/set_up.ts";
import { Model } from "./model.tsx";
import { formOf, shapeOfRoom } from "./shape.ts";
import { CROSS, OwnFileNote, type StepProps } from "./step.tsx";
import { surfacesOf, titleOf, wallKey } from "./surfaces.ts";

const TYPES = [
  {
    type: "hokuyo",
    title: "Hokuyo lidar",
    key: "address",
    label: "Address",
    example: "192.168.0.10",
  },
  { type: "rplidar", title: "RPLIDAR", key: "device", label: "Device", example: "/dev/ttyUSB0" },
  { type: "camera", title: "Camera", key: "device", label: "Device", example: "/dev/video0" },
  {
    type: "augmenta",
    title: "Augmenta",
    key: "listen",
    label: "Listen on",
    example: "0.0.0.0:12000",
  },
  {
    type: "tuio",
    title: "TUIO tracker",
    key: "listen",
    label: "Listen on",
    example: "0.0.0.0:3333",
  },
];

function withSensor(file: RoomFile, type: string, keys: object): RoomFile {
  let name = type;
  for (let count = 2; file.sensors?.[name]; count++) name = `${type}-${count}`;
  return { ...file, sensors: { ...file.sensors, [name]: { type, ...keys } } };
}

function withoutSensor(file: RoomFile, name: string): RoomFile {
  const others = Object.entries(file.sensors ?? {}).filter(([other]) => other !== name);
  return { ...file, sensors: others.length ? Object.fromEntries(others) : undefined };
}

function NewSensor({
  file,
  editor,
  done,
}: Pick<StepProps, "editor"> & { file: RoomFile; done: () => void }): JSX.Element {
  const [kind, setKind] = useState(0);
  const [way, setWay] = useState("");
  const [watched, watch] = useState(0);
  const { type, key, label, example } = TYPES[kind];
  const surfaces = [
    "floor" as const,
    ...surfacesOf(file).filter((one) => typeof one === "number" || one === "round"),
  ];
  const add = async (event: Event): Promise<void> => {
    event.preventDefault();
    const surface = surfaces[watched];
    // Any wall's name stands for a round one.
    const wall = surface === "round" ? "front" : wallKey(file, surface);
    const keys = { [key]: way.trim(), wall: watched ? wall : undefined };
    if (await editor.edit((now) => withSensor(now, type, keys))) done();
  };
  return (
    <form class="card" onSubmit={add}>
      <label class="row">
        <span>Kind</span>
        <select onChange={({ currentTarget }) => setKind(currentTarget.selectedIndex)}>
          {TYPES.map(({ title }) => (
            <option key={title}>{title}</option>
          ))}
        </select>
      </label>
      <label class="row">
        <span>{label}</span>
        <input
          type="text"
          autocapitalize="off"
          spellcheck={false}
          required
          placeholder={`e.g. ${example}`}
          value={way}
          onInput={({ currentTarget }) => setWay(currentTarget.value)}
        />
      </label>
      <label class="row">
        <span>It watches</span>
        <select onChange={({ currentTarget }) => watch(currentTarget.selectedIndex)}>
          {surfaces.map((surface) => (
            <option key={surface}>{titleOf(surface, formOf(file) === "box")}</option>
          ))}
        </select>
      </label>
      <div class="actions">
        <button type="button" class="action" onClick={done}>
          Cancel
        </button>
        <button type="submit" class="action lit">
          Add
        </button>
      </div>
    </form>
  );
}

export function SensorsStep({ setUp, room, editor, next }: StepProps): JSX.Element {
  const [isAdding, setAdding] = useState(false);
  const file = setUp.room;
  const sensors = Object.entries(file?.sensors ?? {});
  return (
    <>
      <Model shape={shapeOfRoom(room)} />
      <div class="side">
        <div class="sheet">
          <h1>Does the room have sensors?</h1>
          <p class="help">
            With a sensor, scenes answer people who walk or wave. With none, guests play on their
            tablets.
          </p>
          {sensors.map(([name, { address, device, listen }]) => (
            <div key={name} class="entry">
              <span>{name}</span>
              <small>{String(address ?? device ?? listen ?? "")}</small>
              <button
                type="button"
                aria-label={`Remove ${name}`}
                onClick={() =>
                  confirm(`Remove ${name}, with its place and ignored areas?`) &&
                  editor.edit((now) => withoutSensor(now, name))
                }
              >
                <Icon path={CROSS} />
              </button>
            </div>
          ))}
          {!file && <OwnFileNote file={setUp.file} rest="Name its sensors in that file." />}
          {file && isAdding && (
            <NewSensor file={file} editor={editor} done={() => setAdding(false)} />
          )}
          {file && !isAdding && (
            <button type="button" class="action" onClick={() => setAdding(true)}>
              Add a sensor
            </button>
          )}
        </div>
        <button type="button" class="action main" onClick={next}>
          Next
        </button>
      </div>
    </>
  );
}
