// What a finger does with each tool. The server reads the same table, for fingers that have no page.
import table from "../../protocol/tools/tools.json";

export interface Tool {
  label: string;
  hint: string;
  event: string;
  /** It taps, and again more lightly each time that its ray has turned this far. */
  trail?: { radians: number; pressure: number };
  /** Of the velocity that its events carry. */
  top_speed?: number;
  /** In which its colour goes round the hues. */
  hue_seconds?: number;
  cone_degrees?: number;
}

export const TOOLS: Record<string, Tool> = table;
