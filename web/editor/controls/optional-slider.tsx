import { RotateCcw } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton, Slider } from '../../ui/index.ts';

interface OptionalSliderProps {
  label: string;
  min: number;
  max: number;
  step: number;
  value: number | undefined;
  /** Where the thumb rests while there is no value. */
  fallback: number;
  format?(value: number): string;
  onChange(value: number | undefined): void;
}

export function OptionalSlider({
  value,
  fallback,
  format = String,
  onChange,
  ...slider
}: OptionalSliderProps): ReactNode {
  return (
    <div className="optional-slider">
      <Slider
        {...slider}
        value={value ?? fallback}
        format={value === undefined ? () => 'Default' : format}
        onValueChange={onChange}
      />
      <IconButton
        size="small"
        icon={RotateCcw}
        label={`Reset ${slider.label.toLowerCase()}`}
        disabled={value === undefined}
        onClick={() => onChange(undefined)}
      />
    </div>
  );
}
