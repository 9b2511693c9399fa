import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';

const BARS = [32, 41, 38, 55, 47, 62, 128, 141, 74, 52, 44, 39];

interface FilePickerProps {
  files: File[];
  onChange: (files: File[]) => void;
}

/** The files that go with a payload. */
export function FilePicker({ files, onChange }: FilePickerProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const add = (more: File[]): void => onChange([...files, ...more]);
  return (
    <div class="suggestions" role="group" aria-label="Files">
      <button type="button" onClick={() => drawChart((chart) => add([chart]))}>
        Attach a chart
      </button>
      <button type="button" onClick={() => input.current?.click()}>
        Attach files…
      </button>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          add([...(currentTarget.files ?? [])]);
          currentTarget.value = '';
        }}
      />
      {files.map((file, index) => (
        <button
          key={index}
          type="button"
          aria-pressed
          aria-label={`Remove ${file.name}`}
          onClick={() => onChange(files.toSpliced(index, 1))}
        >
          {file.name} ×
        </button>
      ))}
    </div>
  );
}

export function formOf(payload: string, files: File[]): FormData {
  const form = new FormData();
  form.append('payload', payload.trim());
  for (const file of files) form.append('file', file);
  return form;
}

function drawChart(onDrawn: (chart: File) => void): void {
  const canvas = Object.assign(document.createElement('canvas'), { width: 480, height: 200 });
  const pen = canvas.getContext('2d');
  if (!pen) return;
  pen.fillStyle = '#f5f5fa';
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.fillStyle = '#242424';
  pen.font = '14px sans-serif';
  pen.fillText('Response time, last hour', 16, 26);
  for (const [index, height] of BARS.entries()) {
    pen.fillStyle = height > 100 ? '#c4314b' : '#5b5fc7';
    pen.fillRect(16 + index * 38, 184 - height, 30, height);
  }
  canvas.toBlob((blob) => blob && onDrawn(new File([blob], 'chart.png')));
}
