import type { Point } from "../room/messages.ts";
import type { SensorEditor } from "./editor.ts";
import type { Change, Choice } from "./handles.tsx";
import type { Marking } from "./marking.ts";
import type { Sensor } from "./messages.ts";
import type { Room } from "./spots.ts";

/** What the operator is busy with. With none of these, they move the chosen sensor. */
export interface Task {
  marking?: Marking;
  /** The corners of a new area, so far. */
  drawing?: Point[];
  choice?: Choice;
  showsPicture?: boolean;
  /** How the last marks came out. */
  outcome?: string;
}

/** What the plan and the panels share. */
export interface Bench {
  room: Room;
  editor: SensorEditor;
  sensors: Sensor[];
  /** The chosen one, which `change` changes. */
  sensor?: Sensor;
  change: Change;
  task: Task;
  setTask(task: Task): void;
}

export function finishArea({ sensor, change, task, setTask }: Bench): void {
  if (!sensor || !task.drawing) return;
  const { ignore } = sensor.placement;
  change({ ignore: [...ignore, task.drawing] });
  setTask({ choice: { area: ignore.length } });
}
