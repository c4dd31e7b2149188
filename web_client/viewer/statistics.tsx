// The overlay of rates and times, averaged over each second.
import { Fragment, type JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { View } from "../page/view.ts";
import { TOP_LEVEL } from "../render/level.ts";
import { localTime } from "../stream/worker_protocol.ts";

type Rows = Record<string, string>;

function milliseconds(seconds: number): string {
  return Number.isFinite(seconds) ? `${(1000 * seconds).toFixed(1)} ms` : "–";
}

function measure(view: View, report: (rows: Rows) => void): () => void {
  const { stream } = view.player;
  let since = localTime();
  let pictures = view.pictureCount;
  let sums = { frames: 0, bytes: 0, decoding: 0 };
  let roundTrip = NaN;
  const stopFrames = stream.on("frame", ({ bytes, decodeSeconds }) => {
    sums.frames++;
    sums.bytes += bytes;
    sums.decoding += decodeSeconds;
  });
  const stopClock = stream.on("clock", ({ sent }, arrivedAt) => {
    roundTrip = arrivedAt - sent;
  });
  const summarise = (): void => {
    const seconds = Math.max(localTime() - since, 1e-3);
    const playback = view.player.world?.playback;
    report({
      Drawn: `${((view.pictureCount - pictures) / seconds).toFixed(0)} fps`,
      Level: `${view.adaptation.level} of ${TOP_LEVEL}`,
      Received: `${(sums.frames / seconds).toFixed(0)} fps`,
      Stream: `${((8e-6 * sums.bytes) / seconds).toFixed(2)} Mbit/s`,
      Decoding: milliseconds(sums.decoding / sums.frames),
      "Round trip": milliseconds(roundTrip),
      Tick: playback ? Math.floor(playback.moment.elapsed * playback.scene.rate).toString() : "–",
    });
    since = localTime();
    pictures = view.pictureCount;
    sums = { frames: 0, bytes: 0, decoding: 0 };
    stream.send({ type: "clock" });
  };
  summarise();
  const timer = setInterval(summarise, 1000);
  return () => {
    clearInterval(timer);
    stopFrames();
    stopClock();
  };
}

export function Statistics({ view }: { view: View }): JSX.Element {
  const [rows, setRows] = useState<Rows>({});
  useEffect(() => measure(view, setRows), [view]);
  return (
    <dl class="statistics glass">
      {Object.entries(rows).map(([name, value]) => (
        <Fragment key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}
