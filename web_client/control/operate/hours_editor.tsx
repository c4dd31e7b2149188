// The form for the week, its exceptions and the warm-up. Nothing counts until it is saved.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Icon } from "../../page/icons.tsx";
import {
  type Draft,
  type Exception,
  type Period,
  shortDay,
  USUAL_PERIOD,
  WEEKDAYS,
} from "./hours_model.ts";

const PLUS = "M12 6v12M6 12h12";
const MINUS = "M6 12h12";
const BIN = "M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13";
const PERIOD_LIMIT = 8;

function replaced<Item>(list: Item[], index: number, ...items: Item[]): Item[] {
  return [...list.slice(0, index), ...items, ...list.slice(index + 1)];
}

function periodAfter([, end]: Period): Period {
  const later = (hours: number): string =>
    `${String((Number(end.slice(0, 2)) + hours) % 24).padStart(2, "0")}:00`;
  return [later(1), later(3)];
}

interface PeriodsProps {
  label: string;
  periods: Period[];
  set: (periods: Period[]) => void;
}

/** The first row's button adds a period, and each other's removes its own. */
function Periods({ label, periods, set }: PeriodsProps): JSX.Element {
  return (
    <div class="periods">
      <label class="row switch">
        <span>
          {label} {!periods.length && <small>closed</small>}
        </span>
        <input
          type="checkbox"
          aria-label={label}
          checked={periods.length > 0}
          onChange={({ currentTarget }) => set(currentTarget.checked ? [USUAL_PERIOD] : [])}
        />
      </label>
      {periods.map((period, index) => (
        <div key={index} class="row">
          {["opens", "closes"].map((word, end) => (
            <input
              key={word}
              type="time"
              required
              aria-label={`${label} ${word}${index ? `, period ${index + 1}` : ""}`}
              value={period[end]}
              onInput={({ currentTarget }) =>
                set(replaced(periods, index, replaced(period, end, currentTarget.value) as Period))
              }
            />
          ))}
          <button
            type="button"
            aria-label={
              index ? `Remove period ${index + 1} of ${label}` : `Add a period to ${label}`
            }
            disabled={!index && periods.length === PERIOD_LIMIT}
            onClick={() =>
              set(
                index
                  ? replaced(periods, index)
                  : [...periods, periodAfter(periods[periods.length - 1])],
              )
            }
          >
            <Icon path={index ? MINUS : PLUS} />
          </button>
        </div>
      ))}
    </div>
  );
}

interface ExceptionProps {
  exception: Exception;
  /** With nothing, it is removed. */
  set: (...exception: Exception[]) => void;
}

function ExceptionFields({ exception, set }: ExceptionProps): JSX.Element {
  const { name, from, to, yearly, days, periods } = exception;
  const change = (part: Partial<Exception>): void => set({ ...exception, ...part });
  const toggle = (day: string): void => {
    const chosen = WEEKDAYS.filter((one) => days.includes(one) !== (one === day));
    if (chosen.length) change({ days: chosen });
  };
  return (
    <fieldset class="card" aria-label={name || "Exception"}>
      <div class="row">
        <input
          type="text"
          aria-label="Name of the exception"
          placeholder="Name, such as Christmas"
          maxLength={63}
          value={name}
          onInput={({ currentTarget }) => change({ name: currentTarget.value })}
        />
        <button type="button" aria-label="Remove the exception" onClick={() => set()}>
          <Icon path={BIN} />
        </button>
      </div>
      <div class="pair">
        <label>
          <small>First day</small>
          <input
            type="date"
            required
            value={from}
            onInput={({ currentTarget }) => change({ from: currentTarget.value })}
          />
        </label>
        <label>
          <small>Last day, if several</small>
          <input
            type="date"
            min={yearly ? undefined : from}
            value={to}
            onInput={({ currentTarget }) => change({ to: currentTarget.value })}
          />
        </label>
      </div>
      {(to || days.length < WEEKDAYS.length) && (
        <div class="days">
          {WEEKDAYS.map((day) => (
            <button
              key={day}
              type="button"
              aria-pressed={days.includes(day)}
              onClick={() => toggle(day)}
            >
              {shortDay(day)}
            </button>
          ))}
        </div>
      )}
      <label class="row switch">
        <span>Every year</span>
        <input
          type="checkbox"
          checked={yearly}
          onChange={({ currentTarget }) => change({ yearly: currentTarget.checked })}
        />
      </label>
      <Periods label="Hours" periods={periods} set={(periods) => change({ periods })} />
    </fieldset>
  );
}

interface Props {
  start: Draft;
  today: string;
  save: (draft: Draft) => void;
  cancel: () => void;
}

export function HoursEditor({ start, today, save, cancel }: Props): JSX.Element {
  const [draft, setDraft] = useState(start);
  const { week, exceptions, warmUp } = draft;
  const change = (part: Partial<Draft>): void => setDraft({ ...draft, ...part });
  const submit = (event: Event): void => {
    event.preventDefault();
    save(draft);
  };
  const fresh: Exception = {
    name: "",
    from: today,
    to: "",
    yearly: false,
    days: WEEKDAYS,
    periods: [],
  };
  return (
    <form class="hours-form" aria-label="Opening hours" onSubmit={submit}>
      <p class="help">A closing time before the opening time means the next morning.</p>
      {WEEKDAYS.map((day, index) => (
        <Periods
          key={day}
          label={day[0].toUpperCase() + day.slice(1)}
          periods={week[index]}
          set={(periods) => change({ week: replaced(week, index, periods) })}
        />
      ))}
      <label class="row switch">
        <span>
          Start early <small>minutes, to warm up</small>
        </span>
        <input
          type="number"
          required
          min={0}
          max={240}
          defaultValue={warmUp}
          onInput={({ currentTarget }) => change({ warmUp: currentTarget.valueAsNumber })}
        />
      </label>
      {exceptions.map((exception, index) => (
        <ExceptionFields
          key={index}
          exception={exception}
          set={(...items) => change({ exceptions: replaced(exceptions, index, ...items) })}
        />
      ))}
      <button
        type="button"
        class="wide"
        onClick={() => change({ exceptions: [...exceptions, fresh] })}
      >
        Add a holiday or other exception
      </button>
      <div class="pair saving">
        <button type="button" class="wide" onClick={cancel}>
          Cancel
        </button>
        <button type="submit" class="wide lit">
          Save
        </button>
      </div>
    </form>
  );
}
