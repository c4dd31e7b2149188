// Keeps the screen from going to sleep while the page is in view.

/**
 * Browsers keep the screen on for a video that plays with sound and is no loop. This one is live, so
 * it never ends: a few black pixels and silence. It can only be made and started within a tap.
 */
function silentVideo(): () => void {
  const canvas = Object.assign(document.createElement("canvas"), { width: 16, height: 16 });
  const paint = (): void => canvas.getContext("2d")?.fillRect(0, 0, 16, 16);
  paint();
  setInterval(paint, 1000);
  const audio = new AudioContext();
  const sound = audio.createMediaStreamDestination();
  const silence = new ConstantSourceNode(audio, { offset: 0 });
  silence.connect(sound);
  silence.start();
  const video = Object.assign(document.createElement("video"), {
    className: "awake",
    ariaHidden: "true",
    playsInline: true,
    srcObject: new MediaStream([
      ...canvas.captureStream().getTracks(),
      ...sound.stream.getTracks(),
    ]),
  });
  document.body.append(video);
  document.addEventListener("visibilitychange", () => document.hidden && video.pause());
  return () => {
    audio.resume().catch(() => {});
    video.play().catch(() => {});
  };
}

export function stayAwake(): void {
  let lock: WakeLockSentinel | null = null;
  // Browsers offer the lock only over HTTPS and on localhost, and may refuse it even there.
  let lockWorks = "wakeLock" in navigator;
  let playVideo: (() => void) | undefined;
  const renew = async (tapped: boolean): Promise<void> => {
    if (document.hidden || lock?.released === false) return;
    if (lockWorks) {
      lock = await navigator.wakeLock.request("screen").catch(() => null);
      // Safari grants the first only within a tap.
      if (tapped && !lock) lockWorks = false;
    } else {
      if (tapped) playVideo ??= silentVideo();
      playVideo?.();
    }
  };
  renew(false);
  document.addEventListener("visibilitychange", () => renew(false));
  // Each of these counts as a tap in some browser. A finger that lands does in none.
  for (const type of ["touchend", "click", "keydown"])
    addEventListener(type, () => renew(true), true);
}
