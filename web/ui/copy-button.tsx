import { Check, Copy } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button, type ButtonProps } from './button.tsx';
import { toast } from './notices.tsx';

const CONFIRMATION_MS = 1500;

export function CopyButton({
  text,
  label = 'Copy',
  ...rest
}: ButtonProps & { text: string; label?: string }): ReactNode {
  const [copied, setCopied] = useState(false);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
      setTimeout(() => setCopied(false), CONFIRMATION_MS);
    } catch {
      toast('The browser refused the clipboard. Select the text and copy it by hand.', 'warning');
    }
  };
  return (
    <Button icon={copied ? Check : Copy} onClick={copy} {...rest}>
      {copied ? 'Copied' : label}
    </Button>
  );
}
