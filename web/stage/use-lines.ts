import { type RefObject, useEffect, useMemo, useRef } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/react/shallow';
import { type Line, toLines } from '../session/lines.ts';
import type { Session } from '../session/session.ts';

const NEAR_END_PX = 40;

export function useLines(session: Session): Line[] {
  const sources = useStore(
    session.store,
    useShallow(({ items, notes, partials, outgoing, continuationIds, interruptedIds }) => ({
      items,
      notes,
      partials,
      outgoing,
      continuationIds,
      interruptedIds,
    })),
  );
  return useMemo(() => toLines(sources), [sources]);
}

/** Keeps a scrolling box at its end as its one child grows, unless the reader has scrolled up. */
export function useFollowEnd(): RefObject<HTMLDivElement | null> {
  const ref = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const box = ref.current;
    if (!box?.firstElementChild) return;
    let following = true;
    let lastTop = 0;
    const onScroll = (): void => {
      const nearEnd = box.scrollHeight - box.scrollTop - box.clientHeight < NEAR_END_PX;
      if (nearEnd || box.scrollTop < lastTop) following = nearEnd;
      lastTop = box.scrollTop;
    };
    const observer = new ResizeObserver(() => following && box.scrollTo({ top: box.scrollHeight }));
    observer.observe(box);
    observer.observe(box.firstElementChild);
    box.addEventListener('scroll', onScroll);
    return () => {
      observer.disconnect();
      box.removeEventListener('scroll', onScroll);
    };
  }, []);
  return ref;
}
