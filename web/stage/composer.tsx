import { ArrowUp, CircleStop, ImagePlus } from 'lucide-react';
import { type FormEvent, type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import { session, talk } from '../session/studio-session.ts';
import { setQuery } from '../shell/router.tsx';
import { IconButton, Input } from '../ui/index.ts';
import { useActivity } from './activity.ts';
import { MicrophoneSettings, TalkButton } from './talk-button.tsx';

export function Composer({ name }: { name: string }): ReactNode {
  const activity = useActivity({ session, talk });
  const [text, setText] = useState('');
  const lastLine = useRef('');
  const replying = activity === 'speaking' || activity === 'thinking';

  const submit = (event: FormEvent): void => {
    event.preventDefault();
    if (!text.trim() || activity === 'closed') return;
    session.sendText(text.trim());
    lastLine.current = text;
    setText('');
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key === 'ArrowUp' && !text) setText(lastLine.current);
    if (key === 'Escape') session.interrupt();
  };

  return (
    <form className="composer row" onSubmit={submit}>
      <TalkButton />
      <MicrophoneSettings />
      <Input
        aria-label="Message"
        placeholder={`Say something to ${name}`}
        autoComplete="off"
        dir="auto"
        value={text}
        onChange={(event) => setText(event.target.value)}
        onKeyDown={onKeyDown}
      />
      <IconButton icon={ImagePlus} label="Show an image" onClick={() => setQuery('show', 'image')} />
      {replying && !text ? (
        <IconButton
          key="interrupt"
          icon={CircleStop}
          variant="default"
          label="Interrupt"
          onClick={session.interrupt}
        />
      ) : (
        <IconButton
          key="send"
          icon={ArrowUp}
          variant="default"
          label="Send"
          type="submit"
          disabled={!text.trim() || activity === 'closed'}
        />
      )}
    </form>
  );
}
