// How the sensors are doing, which every operator is told.

/** In words that follow a sensor's name. */
export const SENSOR_STATES = {
  starting: "is starting",
  learning: "is learning the empty room",
  working: "works",
  unplugged: "is unplugged",
  silent: "is silent",
  garbled: "sends rubbish",
};

export interface SensorState {
  name: string;
  state: keyof typeof SENSOR_STATES;
  /** Empty unless it has one. */
  fault: string;
}

declare module "./messages.ts" {
  interface ServerMessages {
    sensors: { type: "sensors"; sensors: SensorState[] };
  }
}

export function sayState({ name, state, fault }: SensorState): string {
  return `${name} ${SENSOR_STATES[state]}${fault && `: ${fault}`}.`;
}
