/** What each tool that a scene can offer is called, and how to use it. */
export const TOOLS: Record<string, { label: string; hint: string }> = {
  ripple: { label: "Ripple", hint: "Touch it" },
  press: { label: "Press", hint: "Press and hold" },
  stir: { label: "Stir", hint: "Drag to stir" },
  spray: { label: "Spray", hint: "Drag to spray" },
};
