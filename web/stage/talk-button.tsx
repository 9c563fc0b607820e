import { Mic, MicOff, SlidersHorizontal } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { useStore } from 'zustand';
import { talk } from '../session/studio-session.ts';
import type { TalkMode } from '../session/talk.ts';
import { Button, Field, IconButton, Popover, Select } from '../ui/index.ts';
import { LevelMeter } from './speech.tsx';

const MODES: { value: TalkMode; label: string }[] = [
  { value: 'hands_free', label: 'Hands-free' },
  { value: 'push_to_talk', label: 'Push to talk' },
];
const TAKES_SPACE =
  'input, textarea, select, summary, button:not([data-talk]), [role^=menu], [role=dialog], [contenteditable], .monaco-editor';

function usePushToTalkKeys(): void {
  useEffect(() => {
    let heldCode: string | undefined;
    const down = (event: KeyboardEvent): void => {
      const freeSpace = event.code === 'Space' && !(event.target as Element).closest(TAKES_SPACE);
      if (!freeSpace && event.code !== 'F9') return;
      event.preventDefault();
      heldCode = event.code;
      if (!event.repeat) talk.press();
    };
    const up = (event: KeyboardEvent): void => {
      if (event.code === heldCode) talk.release();
    };
    const listening = new AbortController();
    addEventListener('keydown', down, listening);
    addEventListener('keyup', up, listening);
    addEventListener('blur', talk.release, listening);
    return () => listening.abort();
  }, []);
}

function HoldButton(): ReactNode {
  const holding = useStore(talk.store, (state) => state.holding && state.microphone === 'on');
  usePushToTalkKeys();
  return (
    <Button
      className="talk-button"
      variant="primary"
      data-talk
      data-live={holding || undefined}
      title="Or hold Space. F9 works while you type, too."
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        talk.press();
      }}
      onLostPointerCapture={talk.release}
      onContextMenu={(event) => event.preventDefault()}
    >
      {holding ? <LevelMeter talk={talk} /> : <Mic aria-hidden />}
      Hold to talk
    </Button>
  );
}

export function TalkButton(): ReactNode {
  const microphone = useStore(talk.store, (state) => state.microphone);
  const mode = useStore(talk.store, (state) => state.mode);
  if (mode === 'push_to_talk') return <HoldButton />;
  const off = microphone === 'off';
  const start = (): void => {
    void talk.start();
    talk.loadVad();
  };
  return (
    <Button
      className="talk-button"
      variant="primary"
      data-live={microphone === 'on' || undefined}
      onPointerEnter={talk.loadVad}
      onFocus={talk.loadVad}
      onClick={off ? start : talk.stop}
    >
      {microphone === 'on' ? <LevelMeter talk={talk} /> : <Mic aria-hidden />}
      {off ? 'Start talking' : 'Stop talking'}
    </Button>
  );
}

/** For where the talk button cannot turn an open microphone off: on other pages, and in push-to-talk. */
export function MicrophoneOffButton(): ReactNode {
  const on = useStore(talk.store, (state) => state.microphone === 'on');
  return (
    on && (
      <Button variant="danger" size="small" icon={MicOff} onClick={talk.stop}>
        Turn off the microphone
      </Button>
    )
  );
}

function useInputDevices(): MediaDeviceInfo[] {
  const [devices, setDevices] = useState<MediaDeviceInfo[]>([]);
  useEffect(() => {
    const list = async (): Promise<void> => {
      const all = (await navigator.mediaDevices?.enumerateDevices()) ?? [];
      setDevices(
        all.filter(({ kind, deviceId, label }) => kind === 'audioinput' && deviceId !== 'default' && label),
      );
    };
    void list();
    navigator.mediaDevices?.addEventListener('devicechange', list);
    return () => navigator.mediaDevices?.removeEventListener('devicechange', list);
  }, []);
  return devices;
}

function MicrophoneChoices(): ReactNode {
  const mode = useStore(talk.store, (state) => state.mode);
  const deviceId = useStore(talk.store, (state) => state.deviceId);
  const devices = useInputDevices();
  const chooseMode = (chosen: TalkMode): void => {
    talk.choose({ mode: chosen });
    // An open microphone is what keeps the first syllable of the first press.
    if (chosen === 'push_to_talk') void talk.start();
  };
  return (
    <>
      <Field
        label="Mode"
        hint={
          mode === 'hands_free'
            ? 'Speak at any time, also over the character.'
            : 'Hold the button, Space or F9. Nothing else is sent.'
        }
      >
        <Select value={mode} options={MODES} onValueChange={chooseMode} />
      </Field>
      <Field
        label="Microphone"
        hint={devices.length === 0 && 'Devices are listed once you allow the microphone.'}
      >
        <Select
          value={deviceId ?? ''}
          options={[
            { value: '', label: 'System default' },
            ...devices.map((device) => ({ value: device.deviceId, label: device.label })),
          ]}
          onValueChange={(id) => talk.choose({ deviceId: id || null })}
        />
      </Field>
      <MicrophoneOffButton />
    </>
  );
}

export function MicrophoneSettings(): ReactNode {
  return (
    <Popover
      label="Microphone settings"
      trigger={<IconButton icon={SlidersHorizontal} label="Microphone settings" />}
    >
      <MicrophoneChoices />
    </Popover>
  );
}
