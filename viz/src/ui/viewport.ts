// Panning and zooming of the graph.

import { select } from "d3-selection";
import { zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { RefObject } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import type { Size } from "../graph/sketch";

export interface Viewport {
  fit(): void;
  zoomBy(factor: number): void;
  panBy(x: number, y: number): void;
  scale(): number;
}

const MARGIN = 28;
/** A small graph is enlarged no further than this. */
const MAX_FIT = 1.3;

/** Keeps a drawing of the given size fitted to its frame, until the user moves it. */
export function useViewport(
  frame: RefObject<SVGSVGElement | null>,
  drawing: RefObject<SVGGElement | null>,
  size: Size,
): Viewport {
  const controls = useMemo(() => {
    let isFitted = true;
    const behaviour = zoom<SVGSVGElement, unknown>()
      .scaleExtent([0.01, 6])
      .filter((event) => event.type === "wheel" || (!event.button && !event.target.closest(".node")))
      .on("zoom", ({ transform }) => {
        isFitted = false;
        drawing.current?.setAttribute("transform", transform.toString());
      });
    const fit = () => {
      if (!frame.current) return;
      const { width, height } = frame.current.getBoundingClientRect();
      const room = Math.min((width - 2 * MARGIN) / size.width, (height - 2 * MARGIN) / size.height);
      const scale = Math.max(0.01, Math.min(MAX_FIT, room));
      const centred = zoomIdentity.translate((width - scale * size.width) / 2, (height - scale * size.height) / 2);
      behaviour.transform(select(frame.current), centred.scale(scale));
      isFitted = true;
    };
    const scale = () => (frame.current ? zoomTransform(frame.current).k : 1);
    return {
      behaviour,
      fit,
      scale,
      refit: () => isFitted && fit(),
      zoomBy: (factor: number) => frame.current && behaviour.scaleBy(select(frame.current), factor),
      panBy: (x: number, y: number) =>
        frame.current && behaviour.translateBy(select(frame.current), x / scale(), y / scale()),
    };
  }, [frame, drawing, size]);
  useLayoutEffect(() => {
    if (!frame.current) return;
    select(frame.current).call(controls.behaviour);
    controls.fit();
    const observer = new ResizeObserver(controls.refit);
    observer.observe(frame.current);
    return () => observer.disconnect();
  }, [frame, controls]);
  return controls;
}
