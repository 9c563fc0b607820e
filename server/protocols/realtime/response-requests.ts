import type { TurnOptions } from '../../conversation/events.ts';
import { TablereadError } from '../../runtime/errors.ts';
import type { NewItem } from '../../schema/conversation/item.ts';
import type { Trigger } from '../../schema/conversation/trigger.ts';
import type { ResponseOptions } from '../../schema/realtime/client-events.ts';
import { joinNotes } from '../game-client/ignored.ts';
import { invalidValue } from './errors.ts';
import { type Transcriber, toNewItem } from './items.ts';
import type { Link } from './link.ts';
import type { Noted } from './parse-event.ts';
import type { Relay } from './relay.ts';
import { replySettings } from './session-settings.ts';

/** Reports a failure that comes after its event was handled. */
export type Report = (error: unknown) => void;

export interface ResponseRequests {
  create(asked: Noted<ResponseOptions>, report: Report): Promise<void>;
  /** Resolves once the response has ended, so that another may follow at once. */
  cancel(responseId: string | undefined): Promise<void>;
  trigger(trigger: Trigger, byDesigner: boolean | undefined, report: Report): void;
}

export function createResponseRequests(
  { conversation }: Link,
  relay: Relay,
  transcriber: Transcriber,
): ResponseRequests {
  const triggerTurns = new Set<Promise<unknown>>();
  let isWaiting = false;
  // Clients cancel at each `speech_started`, whether or not a response runs, and some take any error as fatal.
  let cancelsDue = 0;
  conversation.subscribe(({ type }) => {
    if (type === 'speech_started') cancelsDue++;
  });

  async function readInput(input: NonNullable<ResponseOptions['input']>): Promise<NewItem[]> {
    const items: NewItem[] = [];
    for (const [index, entry] of input.entries()) {
      const item =
        entry.type === 'item_reference'
          ? conversation.findItem(entry.id)
          : await toNewItem(entry, transcriber);
      if (!item) throw invalidValue(`response.input[${index}].id`, `There is no item '${entry.id}'.`);
      items.push(item);
    }
    return items;
  }

  async function respondAfterTriggers(options: TurnOptions): Promise<void> {
    isWaiting = true;
    await Promise.all(triggerTurns);
    isWaiting = false;
    conversation.respond(options);
  }

  return {
    async create(asked, report) {
      const outOfBand = asked.conversation === 'none';
      const input = asked.input && (await readInput(asked.input));
      const settings = replySettings(asked);
      if (asked.ignored?.length) settings.ignored = joinNotes(conversation.settings.ignored, asked.ignored);
      const options = { settings, outOfBand, input, tag: asked };
      if (isWaiting && !outOfBand) {
        throw new TablereadError(
          'conversation_already_has_active_response',
          'A response is already waiting.',
        );
      }
      // A client cannot know whether its trigger will make the character speak, so it is not made to wait and see.
      if (triggerTurns.size > 0 && !outOfBand) respondAfterTriggers(options).catch(report);
      else conversation.respond(options);
    },

    async cancel(responseId) {
      const turn = responseId ? relay.runningTurn(responseId) : conversation.activeTurn;
      const answersSpeech = cancelsDue > 0;
      if (answersSpeech) cancelsDue--;
      if (!turn && answersSpeech) return;
      if (!turn) throw new TablereadError('response_cancel_not_active', 'There is no response to cancel.');
      if (turn === conversation.activeTurn) return conversation.interrupt('client_cancelled');
      turn.cancel('client_cancelled');
      await turn.done;
    },

    trigger(trigger, byDesigner, report) {
      const done: Promise<unknown> = conversation
        .sendTrigger(trigger, { byDesigner })
        .then((turn) => turn.done, report)
        .finally(() => triggerTurns.delete(done));
      triggerTurns.add(done);
    },
  };
}
