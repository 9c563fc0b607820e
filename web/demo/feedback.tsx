import { MessageSquareText, ThumbsDown, ThumbsUp } from 'lucide-react';
import { type FormEvent, type ReactNode, useState } from 'react';
import type { FeedbackBody } from '../../server/schema/api.ts';
import { useAction } from '../api/use-action.ts';
import { sendFeedback } from './visit.ts';

const MAX_COMMENT_CHARACTERS = 4000;
const RATINGS = [
  { rating: 'up', label: 'Good reply', Icon: ThumbsUp },
  { rating: 'down', label: 'Bad reply', Icon: ThumbsDown },
] as const;

export function Feedback({ itemId }: { itemId: string }): ReactNode {
  const memoryKey = `tableread.feedback.${itemId}`;
  const [saved, setSaved] = useState<FeedbackBody>(() =>
    JSON.parse(sessionStorage.getItem(memoryKey) ?? '{}'),
  );
  const [writing, setWriting] = useState(false);
  const save = useAction(async (change: FeedbackBody) => {
    await sendFeedback(itemId, change);
    sessionStorage.setItem(memoryKey, JSON.stringify({ ...saved, ...change }));
    setSaved((old) => ({ ...old, ...change }));
    if ('comment' in change) setWriting(false);
  });
  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    void save.run({ comment: String(new FormData(event.currentTarget).get('comment')) });
  };

  return (
    <>
      <div className="demo-feedback">
        {RATINGS.map(({ rating, label, Icon }) => (
          <button
            key={rating}
            type="button"
            aria-label={label}
            aria-pressed={saved.rating === rating}
            onClick={() => save.run({ rating: saved.rating === rating ? null : rating })}
          >
            <Icon aria-hidden />
          </button>
        ))}
        <button
          type="button"
          aria-label="Comment on this reply"
          aria-expanded={writing}
          onClick={() => setWriting(!writing)}
        >
          <MessageSquareText aria-hidden />
        </button>
        {saved.comment && !writing && <span className="muted small">Thanks, your comment was sent.</span>}
      </div>
      {writing && (
        <form className="row" onSubmit={submit}>
          <input
            className="demo-input"
            name="comment"
            aria-label="Your comment"
            placeholder="What did you think?"
            autoComplete="off"
            maxLength={MAX_COMMENT_CHARACTERS}
            defaultValue={saved.comment}
            ref={focusOnce}
          />
          <button type="submit" className="demo-quiet" disabled={save.busy}>
            Send comment
          </button>
        </form>
      )}
      {save.error && (
        <p className="demo-problem" role="alert">
          {save.error.message}
        </p>
      )}
    </>
  );
}

function focusOnce(input: HTMLInputElement | null): void {
  input?.focus();
}
