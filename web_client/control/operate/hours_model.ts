// Opening hours as the server sends them, and in the form in which they are edited.

export const WEEKDAYS = [
  "monday",
  "tuesday",
  "wednesday",
  "thursday",
  "friday",
  "saturday",
  "sunday",
];

interface ExceptionJson {
  name?: string;
  date?: string;
  from?: string;
  to?: string;
  days?: string;
  hours: string;
}

export interface HoursJson {
  week: Record<string, string>;
  exceptions: ExceptionJson[];
  warm_up_minutes: number;
}

/** Times are the server's local ones, such as 2027-03-28T10:00+02:00. */
export interface HoursMessage {
  type: "hours";
  phase: "closed" | "warming_up" | "open";
  by_hand: boolean;
  now: string;
  opens: string | null;
  closes: string | null;
  hours: HoursJson | false;
  /** They were set on an operator's page, and not by the file. */
  edited: boolean;
  in_file: boolean;
}

declare module "../../stream/messages.ts" {
  interface ServerMessages {
    hours: HoursMessage;
  }
}

/** From and to, as a time field has them. */
export type Period = [string, string];

export interface Exception {
  name: string;
  /** With a year, as a date field needs one, even if it is `yearly`. `to` is empty for one day. */
  from: string;
  to: string;
  yearly: boolean;
  days: string[];
  periods: Period[];
}

export interface Draft {
  week: Period[][];
  exceptions: Exception[];
  warmUp: number;
}

export const USUAL_PERIOD: Period = ["10:00", "18:00"];

// A time field knows no 24:00.
export function periodsOf(text: string): Period[] {
  return [...text.matchAll(/(\d\d:\d\d)-(\d\d:\d\d)/g)].map(([, from, to]) => [
    from,
    to === "24:00" ? "00:00" : to,
  ]);
}

function textOf(periods: Period[]): string {
  return (
    periods.map(([from, to]) => `${from}-${to === "00:00" ? "24:00" : to}`).join(", ") || "closed"
  );
}

export function draftOf(hours: HoursJson | false, year: number): Draft {
  if (!hours) return { week: WEEKDAYS.map(() => [USUAL_PERIOD]), exceptions: [], warmUp: 5 };
  const leapYear = 4 * Math.ceil(year / 4);
  const dated = (date = ""): string =>
    date.length === 5 ? `${date === "02-29" ? leapYear : year}-${date}` : date;
  return {
    week: WEEKDAYS.map((day) => periodsOf(hours.week[day])),
    exceptions: hours.exceptions.map(({ name, date, from, to, days, hours }) => ({
      name: name ?? "",
      from: dated(date ?? from),
      to: dated(to),
      yearly: (date ?? from)?.length === 5,
      days: days?.split(", ") ?? WEEKDAYS,
      periods: periodsOf(hours),
    })),
    warmUp: hours.warm_up_minutes,
  };
}

export function hoursOf({ week, exceptions, warmUp }: Draft): HoursJson {
  return {
    week: Object.fromEntries(WEEKDAYS.map((day, index) => [day, textOf(week[index])])),
    exceptions: exceptions.map(({ name, from, to, yearly, days, periods }) => ({
      name: name.trim(),
      from: from.slice(yearly ? 5 : 0),
      to: (to || from).slice(yearly ? 5 : 0),
      days: days.join(", "),
      hours: textOf(periods),
    })),
    warm_up_minutes: warmUp,
  };
}

export function shortDay(day: string): string {
  return day[0].toUpperCase() + day.slice(1, 3);
}

/** A date of the server's calendar in words, whatever zone the tablet is in. */
export function dateInWords(date: string, parts: Intl.DateTimeFormatOptions = {}): string {
  const yearly = date.length === 5;
  return new Date(`${yearly ? "2000-" : ""}${date}T00:00Z`).toLocaleDateString("en-GB", {
    day: "numeric",
    month: "short",
    year: yearly ? undefined : "numeric",
    ...parts,
    timeZone: "UTC",
  });
}

/** Such as "at 18:00", "tomorrow at 10:00" or "on Tue 5 Jan at 10:00". */
export function momentInWords(moment: string, now: string): string {
  const date = moment.slice(0, 10);
  const days = (Date.parse(date) - Date.parse(now.slice(0, 10))) / 86400000;
  const day =
    ["", "tomorrow "][days] ?? `on ${dateInWords(date, { weekday: "short", year: undefined })} `;
  return `${day}at ${moment.slice(11, 16)}`;
}
