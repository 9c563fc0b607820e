import { Camera, ImagePlus } from 'lucide-react';
import { type FormEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import { session, useSession } from '../session/studio-session.ts';
import { Banner, Button, Dialog, Empty, Field, Input } from '../ui/index.ts';
import { readImageFile, toJpegDataUrl } from './snapshot.ts';

const CAMERA_REASONS: Record<string, string> = {
  NotAllowedError: 'Camera permission was denied. Allow it in the browser’s site settings, or choose a file.',
  NotFoundError: 'No camera was found. Choose a file instead.',
};

function Viewfinder({
  onFrame,
  onError,
}: {
  onFrame(image: string): void;
  onError(message: string): void;
}): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  const [ready, setReady] = useState(false);

  useEffect(() => {
    if (!isSecureContext) return onError('Browsers allow the camera only over HTTPS or on localhost.');
    const opened = navigator.mediaDevices.getUserMedia({ video: { width: { ideal: 1280 } } }).then(
      (stream) => {
        if (video.current) video.current.srcObject = stream;
        return stream;
      },
      ({ name, message }: Error) => onError(CAMERA_REASONS[name] ?? `The camera would not start: ${message}`),
    );
    return () => {
      void opened.then((stream) => {
        for (const track of stream ? stream.getTracks() : []) track.stop();
      });
    };
  }, [onError]);

  const capture = (): void => {
    if (video.current)
      onFrame(toJpegDataUrl(video.current, video.current.videoWidth, video.current.videoHeight));
  };
  return (
    <>
      <video ref={video} aria-label="Camera" autoPlay muted playsInline onLoadedData={() => setReady(true)} />
      <Button className="image-capture" variant="primary" icon={Camera} disabled={!ready} onClick={capture}>
        Take the picture
      </Button>
    </>
  );
}

export function ImageDialog({ name, onClose }: { name: string; onClose(): void }): ReactNode {
  const scripted = useSession((state) => state.scripted);
  const picker = useRef<HTMLInputElement>(null);
  const [image, setImage] = useState<string>();
  const [camera, setCamera] = useState(false);
  const [error, setError] = useState<string>();
  const [text, setText] = useState('What do you make of this?');

  const show = (next: { image?: string; camera?: boolean }): void => {
    setImage(next.image);
    setCamera(next.camera ?? false);
    setError(undefined);
  };
  const take = (file: File | undefined): void => {
    if (file)
      readImageFile(file).then(
        (url) => show({ image: url }),
        ({ message }: Error) => setError(message),
      );
  };
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    if (!image) return;
    session.sendText(text.trim(), [image]);
    onClose();
  };

  return (
    <Dialog title={`Show ${name} an image`} onClose={onClose}>
      <form
        className="stack"
        onSubmit={submit}
        onPaste={(event) => take(event.clipboardData.files[0])}
        onDragOver={(event) => event.preventDefault()}
        onDrop={(event) => {
          event.preventDefault();
          take(event.dataTransfer.files[0]);
        }}
      >
        {scripted && (
          <Banner tone="warning">Seeing takes a language model with vision, and none is set up.</Banner>
        )}
        {error && <Banner tone="danger">{error}</Banner>}
        <div className="image-preview">
          {camera && !error ? (
            <Viewfinder onFrame={(frame) => show({ image: frame })} onError={setError} />
          ) : image ? (
            <img src={image} alt="What the character will see" />
          ) : (
            <Empty icon={ImagePlus} title="Drop or paste an image here" />
          )}
        </div>
        <div className="row">
          <Button icon={ImagePlus} onClick={() => picker.current?.click()}>
            Choose a file
          </Button>
          <Button icon={Camera} onClick={() => show({ camera: true })}>
            Use the camera
          </Button>
          <input
            ref={picker}
            type="file"
            accept="image/*"
            aria-label="Image file"
            hidden
            onChange={(event) => take(event.target.files?.[0])}
          />
        </div>
        <Field label="What you say">
          <Input value={text} onChange={(event) => setText(event.target.value)} />
        </Field>
        <Button type="submit" variant="primary" disabled={!image}>
          Show it
        </Button>
      </form>
    </Dialog>
  );
}
