import { type KeyboardEvent, type PointerEvent, type ReactNode, useState } from 'react';

const KEY_STEP_PERCENT = 2;

export interface PaneSize {
  percent: number;
  min: number;
  max: number;
  /** Null goes back to the default. */
  set(percent: number | null): void;
}

/** A pane's share of its parent, remembered between visits. */
export function usePaneSize(
  name: string,
  { initial, min, max }: { initial: number; min: number; max: number },
): PaneSize {
  const key = `tableread.pane.${name}`;
  const [percent, setPercent] = useState(() => Number(localStorage.getItem(key)) || initial);
  const set = (wanted: number | null): void => {
    const next = Math.min(max, Math.max(min, wanted ?? initial));
    localStorage.setItem(key, String(next));
    setPercent(next);
  };
  return { percent, min, max, set };
}

interface SplitterProps {
  label: string;
  size: PaneSize;
  /** The edge of the parent that the resized pane touches. */
  edge: 'left' | 'right' | 'bottom';
}

export function Splitter({ label, size, edge }: SplitterProps): ReactNode {
  const drag = (event: PointerEvent<HTMLElement>): void => {
    const box = event.currentTarget.parentElement?.getBoundingClientRect();
    if (!box || !event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const share =
      edge === 'bottom'
        ? (box.bottom - event.clientY) / box.height
        : Math.abs(box[edge] - event.clientX) / box.width;
    size.set(share * 100);
  };
  const step = ({ key }: KeyboardEvent): void => {
    const [grow, shrink] = {
      left: ['ArrowRight', 'ArrowLeft'],
      right: ['ArrowLeft', 'ArrowRight'],
      bottom: ['ArrowUp', 'ArrowDown'],
    }[edge];
    if (key === grow) size.set(size.percent + KEY_STEP_PERCENT);
    if (key === shrink) size.set(size.percent - KEY_STEP_PERCENT);
  };
  return (
    <hr
      className="splitter"
      tabIndex={0}
      aria-label={label}
      aria-orientation={edge === 'bottom' ? 'horizontal' : 'vertical'}
      aria-valuenow={Math.round(size.percent)}
      aria-valuemin={size.min}
      aria-valuemax={size.max}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={drag}
      onDoubleClick={() => size.set(null)}
      onKeyDown={step}
    />
  );
}
