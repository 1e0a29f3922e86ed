// State that the browser remembers, and files that it saves.

import { useState } from "preact/hooks";

/** State that outlives the page, where the browser allows storage. */
export function useRemembered<T>(
  key: string,
  fallback: T,
  read: (text: string) => T,
  write: (value: T) => string,
): [T, (value: T) => void] {
  const [value, setValue] = useState(() => {
    try {
      const text = localStorage.getItem(key);
      return text === null ? fallback : read(text);
    } catch {
      return fallback;
    }
  });
  const remember = (next: T) => {
    setValue(next);
    try {
      localStorage.setItem(key, write(next));
    } catch {
      // Storage is full or forbidden, so the choice lasts only as long as the page.
    }
  };
  return [value, remember];
}

export function download(name: string, type: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function baseName(path: string): string {
  return path.replace(/^.*[\\/]/, "");
}

/** A name for a saved file: the model's, with another ending. */
export function savedName(path: string, ending: string): string {
  return `${baseName(path).replace(/\.[^.]*$/, "")}${ending}`;
}
