import { type ReactNode, useRef } from 'react';

interface FilePickerOptions {
  label: string;
  accept: string;
  multiple?: boolean;
  onFiles(files: File[]): void;
}

/** Render `input` anywhere, and call `open` from a button. */
export function useFilePicker({ label, onFiles, ...rest }: FilePickerOptions): {
  input: ReactNode;
  open(): void;
} {
  const ref = useRef<HTMLInputElement>(null);
  const input = (
    <input
      ref={ref}
      hidden
      type="file"
      aria-label={label}
      onChange={({ target }) => {
        onFiles([...(target.files ?? [])]);
        // So that choosing the same file again counts as a change.
        target.value = '';
      }}
      {...rest}
    />
  );
  return { input, open: () => ref.current?.click() };
}
