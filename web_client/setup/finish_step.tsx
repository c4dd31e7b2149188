// The last step: what is still to do, and a copy of the room file.
import type { JSX } from "preact";
import { Icon } from "../page/icons.tsx";
import { usePlacing } from "./placing.ts";
import { Plan } from "./plan.tsx";
import type { StepProps } from "./step.tsx";

const ONWARDS = [
  {
    page: "calibrate",
    title: "Line up the projectors",
    detail: "Fit each picture to its wall, and blend the overlaps",
  },
  { page: "sensors", title: "Place the sensors", detail: "Stand on marks, and see what they see" },
  {
    page: "control?tab=Power",
    title: "Set the opening hours",
    detail: "The room then opens and closes by itself",
  },
  { page: "control?tab=Guests", title: "Invite guests", detail: "Show the code for their tablets" },
];

export function FinishStep(props: StepProps): JSX.Element {
  const { stream, setUp, room, editor } = props;
  const { placed } = usePlacing(props);
  const absent = placed.filter(({ page }) => !page).map(({ name }) => name);
  const hasSensors = Object.keys(setUp.room?.sensors ?? {}).length > 0;
  const download = async (): Promise<void> => {
    const headers = { Authorization: `Bearer ${stream.identity.token}` };
    const response = await fetch("api/room.json", { headers }).catch(() => null);
    if (!response?.ok) return editor.report("The server did not send the room file.");
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: "room.json" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
  let summary = "Each projector comes back to its place by itself, also after a power cut.";
  if (absent.length) summary = `Not connected yet: ${absent.join(", ")}.`;
  if (!placed.length) summary = "No projector has been placed yet.";
  return (
    <>
      <Plan room={room} file={setUp.room} placed={placed} held={null} chosen="" />
      <div class="side">
        <div class="sheet">
          <h1>{setUp.file ? "The room is saved" : "The room has no size yet"}</h1>
          <p class="help">{summary}</p>
          {ONWARDS.filter(({ page }) => page !== "sensors" || hasSensors).map(
            ({ page, title, detail }) => (
              <a key={page} class="entry" href={page + location.hash}>
                <span>
                  {title}
                  <small>{detail}</small>
                </span>
                <Icon name="right" />
              </a>
            ),
          )}
          {setUp.room && setUp.file && (
            <>
              <h2>The room file</h2>
              <p class="help">
                The server keeps it as <code>{setUp.file}</code>.
              </p>
              <button type="button" class="action" onClick={download}>
                Download a copy
              </button>
            </>
          )}
        </div>
      </div>
    </>
  );
}
