import { TablereadError } from '../../runtime/errors.ts';
import type { Item, MessageItem } from '../../schema/conversation/item.ts';
import { valuesBefore } from '../../schema/conversation/memory.ts';
import type { StopReason, Trace, TurnInput } from '../../schema/conversation/trace.ts';
import type { Trigger } from '../../schema/conversation/trigger.ts';
import type { TurnRecord } from '../../store/archive.ts';
import { type ConversationContext, inBackground } from '../context.ts';
import type { Turn, TurnOptions } from '../events.ts';
import { completeItem, unansweredLines } from '../history/history.ts';
import type { Transcripts } from '../history/transcripts.ts';
import { type DraftRequest, type ReplyDraft, startDraft } from '../reply/draft.ts';
import { historyAnswering, idleInputOf, inputOf, isSameRequest } from './input.ts';
import type { Playback } from './playback.ts';
import { createTurn } from './turn.ts';
import type { Milestones } from './waterfall.ts';
import { withdrawing } from './withdrawn-actions.ts';

export const MAX_OUT_OF_BAND_TURNS = 8;

export interface TurnRequest {
  options?: TurnOptions;
  /** Answered in place of the player's lines. */
  input?: Extract<TurnInput, { kind: 'trigger' | 'silence' }>;
  /** From the listener, when it saw the player stop. */
  spoken?: { milestones: Milestones; attempts: number; draft: ReplyDraft | undefined };
}

/** Runs one turn at a time, beside any out-of-band ones. */
export interface TurnScheduler {
  readonly active: Turn | undefined;
  readonly running: ReadonlySet<Turn>;
  /** The latest turn that has ended, until another starts. */
  readonly last: { record: TurnRecord; tookEffect: boolean } | undefined;
  begin(request: TurnRequest): Turn;
  /** Begins once no turn is active. */
  beginNext(request: TurnRequest): Promise<Turn>;
  interrupt(reason?: StopReason): Promise<void>;
  /** Starts answering a line that the player may not have finished. Undefined when that would be wasted. */
  speculate(text: string): ReplyDraft | undefined;
  /** Drops a draft that no turn will commit. */
  discard(draft: ReplyDraft | undefined): void;
  /** Undoes the last turn, so that the next one answers its line again with what the player adds. */
  withdraw(): Trace | undefined;
}

const isUserMessage = (item: Item | undefined): item is MessageItem =>
  item?.kind === 'message' && item.role === 'user';

export function createTurnScheduler(
  context: ConversationContext,
  playback: Playback,
  transcripts: Transcripts,
): TurnScheduler {
  const { history } = context;
  const running = new Set<Turn>();
  let active: Turn | undefined;
  let last: TurnScheduler['last'];
  let alreadySent: Trigger[] = [];
  let sentForLine: Trigger[] = [];
  /** The lines of a turn that failed or was cancelled before any output. Asking again answers them. */
  let retriedLineIds: string[] = [];

  const linesWith = (ids: readonly string[]): MessageItem[] => ids.map(history.find).filter(isUserMessage);

  function linesToAnswer(): MessageItem[] {
    const lines = unansweredLines(history.newestFirst());
    return lines.length > 0 ? lines : linesWith(retriedLineIds);
  }

  function* endingWith(line: Item): Generator<Item> {
    yield line;
    yield* history.newestFirst();
  }

  function discard(draft: ReplyDraft | undefined): void {
    if (!draft) return;
    draft.drop();
    const { input, output } = draft.record.tokens;
    if (input + output > 0) inBackground(context, context.allowance?.spend(input + output));
  }

  function checkCanBegin({ outOfBand }: TurnOptions): void {
    context.signal.throwIfAborted();
    if (outOfBand ? running.size - (active ? 1 : 0) >= MAX_OUT_OF_BAND_TURNS : active) {
      throw new TablereadError(
        'conversation_already_has_active_response',
        outOfBand
          ? `At most ${MAX_OUT_OF_BAND_TURNS} out-of-band responses can run at once.`
          : `The response ${active?.id} is still running. Wait for it, or cancel it.`,
        { status: 409 },
      );
    }
  }

  function begin({ options = {}, input: event, spoken }: TurnRequest): Turn {
    checkCanBegin(options);
    const given = options.input?.map(completeItem);
    const fixed = event ?? (given ? undefined : idleInputOf(history.last));
    let lineIds = fixed || given ? [] : linesToAnswer().map(({ id }) => id);
    const input = (): TurnInput =>
      fixed ?? inputOf(given ? unansweredLines(given.toReversed()) : linesWith(lineIds));
    const milestones = spoken?.milestones ?? { origin: context.clock.now() };
    const speculation = spoken && { attempts: spoken.attempts, used: false };
    let early = spoken?.draft;

    const turn = createTurn(context, {
      options,
      playback,
      milestones,
      speculation,
      input,
      inputItemIds: () => lineIds,
      alreadySent,
      notes: () => transcripts.notesOf(lineIds),
      async ready() {
        if (context.itemWrites.size > 0) {
          await Promise.allSettled(context.itemWrites);
          lineIds = lineIds.filter(history.find);
        }
        const waits = transcripts.outstanding > 0;
        await transcripts.settled(lineIds);
        if (waits) milestones.transcribed ??= context.clock.now();
      },
      draft({ settings }) {
        const request: DraftRequest = {
          input: input(),
          history: historyAnswering(given?.toReversed() ?? history.newestFirst(), linesWith(lineIds)),
          state: context.state,
          settings,
        };
        const usable = early && isSameRequest(early.request, request) ? early : undefined;
        if (!usable) discard(early);
        else if (speculation) speculation.used = true;
        early = undefined;
        return usable ?? startDraft(request, context);
      },
      takeLines() {
        if (options.outOfBand) return;
        for (const line of linesWith(given?.map(({ id }) => id) ?? lineIds))
          if (line.turn_id !== turn.id) history.replace({ ...line, turn_id: turn.id });
      },
      onOver(record, tookEffect) {
        discard(early);
        running.delete(turn);
        if (options.outOfBand) return;
        active = undefined;
        last = { record, tookEffect };
        if (lineIds.length > 0) retriedLineIds = tookEffect ? [] : lineIds;
        // Kept while a line is said in three parts or more, and dropped with the next line.
        sentForLine = alreadySent;
        alreadySent = [];
      },
    });

    running.add(turn);
    if (!options.outOfBand) {
      active = turn;
      last = undefined;
    }
    turn.start();
    return turn;
  }

  return {
    get active() {
      return active;
    },
    get last() {
      return last;
    },
    running,
    begin,
    discard,
    async beginNext(request) {
      while (active) await active.done;
      return begin(request);
    },
    async interrupt(reason) {
      const turn = active;
      turn?.cancel(reason);
      await turn?.done;
    },
    speculate(text) {
      if (active) return undefined;
      const line: MessageItem = {
        id: 'speculated',
        kind: 'message',
        role: 'user',
        status: 'completed',
        text,
        audio_ms: 0,
      };
      const lines = [...unansweredLines(history.newestFirst()), line];
      const heard = historyAnswering(endingWith(line), lines);
      const { state, settings } = context;
      return startDraft(
        { input: inputOf(lines), history: heard, state, settings },
        {
          ...context,
          // With no turn left in the allowance, a speculation would only cost money.
          async resolveSetup(chosen) {
            await context.allowance?.checkTurn();
            return context.resolveSetup(chosen);
          },
        },
      );
    },
    withdraw() {
      if (!last) return undefined;
      const { record, tookEffect } = last;
      const { trace, stateBefore } = record;
      if (trace.input.kind !== 'line' || trace.tool_calls.length > 0) return undefined;
      last = undefined;
      alreadySent = [...sentForLine, ...((tookEffect && trace.decision?.triggers) || [])];
      for (const { turn_id: _, ...line } of linesWith(trace.input_item_ids)) history.replace(line);
      for (const reply of trace.output_item_ids.map(history.find)) {
        if (reply?.kind === 'message')
          history.replace({ ...reply, text: '', words: [], status: 'incomplete' });
      }
      context.state = tookEffect && trace.decision ? withdrawing(trace.decision, stateBefore) : stateBefore;
      record.trace = { ...trace, superseded: true, heard: '' };
      context.journal.note({ state: context.state, turn: record });
      context.memory.undo(trace.id);
      const undone = (tookEffect && trace.decision?.variable_changes) || [];
      if (undone.length > 0) context.emit({ type: 'variables_restored', values: valuesBefore(undone) });
      inBackground(context, context.journal.flush());
      return record.trace;
    },
  };
}
