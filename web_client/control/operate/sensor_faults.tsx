import type { JSX } from "preact";
import { useMessage } from "../../page/hooks.ts";
import { sayState } from "../../stream/sensor_states.ts";
import type { Stream } from "../../stream/stream.ts";

/** It stays for as long as any sensor has a fault. */
export function SensorFaults({ stream }: { stream: Stream }): JSX.Element | null {
  const failing = useMessage(stream, "sensors")?.sensors.filter(({ fault }) => fault) ?? [];
  if (!failing.length) return null;
  return (
    <div class="problem" role="alert">
      <p>{failing.map((sensor) => `Sensor ${sayState(sensor)}`).join(" ")}</p>
    </div>
  );
}
