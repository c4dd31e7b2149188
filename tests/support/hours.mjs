// Opening hours round the present moment, for a server that runs with TZ=UTC.

function clock(minutesFromNow) {
  return new Date(Date.now() + 60000 * minutesFromNow).toISOString().slice(11, 16);
}

/** Every day, from and to so many minutes from now. */
export function dailyHours(from, to, extra = {}) {
  return { week: { "monday-sunday": `${clock(from)}-${clock(to)}` }, ...extra };
}
