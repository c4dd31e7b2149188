// The operator's side of the page: the show's main switches, and a tab for each of the rest.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useMessage } from "../../page/hooks.ts";
import { Icon } from "../../page/icons.tsx";
import type { View } from "../../page/view.ts";
import type { Stream } from "../../stream/stream.ts";
import { Guests } from "./guests.tsx";
import "./panel.css";
import { Power, PowerBadge } from "./power.tsx";
import { RosterTable, useRoster } from "./roster.tsx";
import { SensorFaults } from "./sensor_faults.tsx";
import { SetUpInvitation, SetUpLink } from "./set_up.tsx";
import { Show } from "./show.tsx";
import { SketchesSheet } from "./sketches.tsx";
import { ProjectorLink, TrustRequests } from "./trust.tsx";
import { Tune } from "./tune.tsx";

const TABS = ["Show", "Tune", "Guests", "Sketches", "Room", "Power"];
const ICONS = {
  pause: "M8 5v14M16 5v14",
  resume: "M8 5l11 7-11 7z",
  reset: "M5 12a7 7 0 1 0 2.2-5.1L5 9M5 4v5h5",
  blackout: "M19 14.5A8 8 0 0 1 9.5 5a8 8 0 1 0 9.5 9.5z",
};
const REFUSAL_MILLISECONDS = 8000;

function Transport({ stream }: { stream: Stream }): JSX.Element {
  const status = useMessage(stream, "status");
  const [paused, blackout] = [Boolean(status?.paused), Boolean(status?.blackout)];
  return (
    <div class="transport">
      <button
        type="button"
        class={paused ? "lit" : ""}
        onClick={() => stream.send({ type: paused ? "resume" : "pause" })}
      >
        <Icon path={paused ? ICONS.resume : ICONS.pause} />
        {paused ? "Resume" : "Pause"}
      </button>
      <button type="button" onClick={() => stream.send({ type: "reset" })}>
        <Icon path={ICONS.reset} />
        Reset
      </button>
      <button
        type="button"
        aria-pressed={blackout}
        onClick={() => stream.send({ type: "blackout", on: !blackout })}
      >
        <Icon path={ICONS.blackout} />
        Blackout
      </button>
    </div>
  );
}

/** What is wrong with the show, or why the last thing asked for was refused. */
function Problems({ stream }: { stream: Stream }): JSX.Element {
  const problem = useMessage(stream, "problem");
  const fallback = useMessage(stream, "fallback");
  const refusal = useMessage(stream, "error");
  const [seen, setSeen] = useState<object[]>([]);
  useEffect(() => {
    const timer = refusal
      ? setTimeout(() => setSeen((all) => [...all.slice(-3), refusal]), REFUSAL_MILLISECONDS)
      : undefined;
    return () => clearTimeout(timer);
  }, [refusal]);
  const shown = [refusal, problem, fallback].find((news) => news?.message && !seen.includes(news));
  return (
    <div class="problem" role="alert" hidden={!shown}>
      <p>
        {shown && shown === fallback && "The GPU is not in use, so scenes are lighter and slower: "}
        {shown?.message}
      </p>
      <button
        type="button"
        aria-label="Dismiss"
        onClick={() => shown && setSeen([...seen.slice(-3), shown])}
      >
        <Icon path="M6 6l12 12M18 6L6 18" />
      </button>
    </div>
  );
}

export function Panel({ view, hidden }: { view: View; hidden: boolean }): JSX.Element {
  const { stream } = view.player;
  const [tab, setTab] = useState(new URLSearchParams(location.search).get("tab") ?? TABS[0]);
  const controls = useMessage(stream, "controls");
  const roster = useRoster(stream);
  const waiting = useMessage(stream, "waiting_sketches")?.sketches.length ?? 0;
  const needingCare =
    roster.missing.length +
    roster.clients.filter((one) => one.fault || roster.untrusted.includes(one)).length;
  const stepTabs = ({ key, currentTarget }: KeyboardEvent): void => {
    const step = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
    const next = (TABS.indexOf(tab) + step + TABS.length) % TABS.length;
    if (!step) return;
    setTab(TABS[next]);
    ((currentTarget as HTMLElement).children[next] as HTMLElement).focus();
  };
  return (
    <aside class="panel" aria-label="Controls" hidden={hidden}>
      <Transport stream={stream} />
      <div class="tabs" role="tablist" onKeyDown={stepTabs}>
        {TABS.map((name) => (
          <button
            key={name}
            type="button"
            role="tab"
            id={`tab-${name}`}
            aria-controls="sheet"
            aria-selected={tab === name}
            tabIndex={tab === name ? 0 : -1}
            onClick={() => setTab(name)}
          >
            {name}
            {name === "Power" && <PowerBadge stream={stream} />}
            {name === "Sketches" && waiting > 0 && (
              <span class="badge" role="img" aria-label={`${waiting} waiting for approval`}>
                {waiting}
              </span>
            )}
            {name === "Room" && needingCare > 0 && (
              <span
                class="badge"
                role="img"
                aria-label={`${needingCare} projectors missing, failing or not trusted`}
              >
                {needingCare}
              </span>
            )}
          </button>
        ))}
      </div>
      <Problems stream={stream} />
      <SensorFaults stream={stream} />
      <div class="sheet" id="sheet" role="tabpanel" aria-labelledby={`tab-${tab}`}>
        {tab === "Show" && <SetUpInvitation stream={stream} />}
        {tab === "Show" && controls && <Show view={view} controls={controls} />}
        {tab === "Tune" && controls && (
          <Tune stream={stream} controls={controls} drawn={view.scene ?? undefined} />
        )}
        {tab === "Guests" && <Guests stream={stream} roster={roster} />}
        {tab === "Power" && <Power stream={stream} />}
        {tab === "Sketches" && <SketchesSheet player={view.player} />}
        {tab === "Room" && (
          <>
            <SetUpLink stream={stream} roster={roster} />
            <a class="wide" href={`calibrate${location.hash}`}>
              Line up the projectors
            </a>
            <a class="wide" href={`sensors${location.hash}`}>
              Set up the sensors
            </a>
            <TrustRequests stream={stream} roster={roster} />
            <h2>{roster.total} connected</h2>
            <RosterTable roster={roster} />
            <ProjectorLink stream={stream} />
          </>
        )}
      </div>
    </aside>
  );
}
