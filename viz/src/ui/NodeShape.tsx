// Draws one node with its badges and attributes.

import { BADGE_HEIGHT, type Card, describe, type Line, PADDING, type PlacedBadge } from "../graph/card";
import type { Box } from "../graph/sketch";
import { BADGE, BODY, LINE_HEIGHT, TITLE } from "../graph/text";
import type { Theme, Tint } from "../theme";

export const DIMMED = 0.22;
export const REMOVED = 0.5;

interface Props {
  card: Card;
  box: Box;
  theme: Theme;
  isSelected: boolean;
  isDimmed: boolean;
  onPointerDown(event: PointerEvent): void;
  onKeyDown(event: KeyboardEvent): void;
}

export function NodeShape({ card, box, theme, isSelected, isDimmed, onPointerDown, onKeyDown }: Props) {
  const { node, change } = card;
  const { width, height } = box;
  const tint = theme.tint(node.colour);
  const outline = { x: -width / 2, width, height, rx: node.isPanel ? 2 : 8 };
  const isGone = change === "removed";
  return (
    // biome-ignore lint/a11y/useSemanticElements: SVG has no button element
    <g
      class={`node ${change}`}
      transform={`translate(${box.x},${box.y - height / 2})`}
      opacity={isDimmed ? DIMMED : isGone ? REMOVED : undefined}
      role="button"
      aria-pressed={isSelected}
      tabindex={0}
      onPointerDown={onPointerDown}
      onKeyDown={onKeyDown}
    >
      <title>{describe(card) + (change === "same" ? "" : isGone ? " (gone)" : " (new)")}</title>
      {change === "added" && <rect {...outline} fill="none" stroke={theme.change} stroke-width={11} />}
      <rect
        {...outline}
        class="outline"
        fill={node.isPanel || isGone ? theme.paper : tint.fill}
        stroke={tint.line}
        stroke-width={isSelected ? 3 : 1.25}
        stroke-dasharray={isGone ? "4 3" : undefined}
      />
      <text
        y={21}
        text-anchor="middle"
        font-size={TITLE.size}
        font-weight={TITLE.weight}
        fill={theme.ink}
        text-decoration={isGone ? "line-through" : undefined}
      >
        {node.title}
      </text>
      {card.badges.map((badge, index) => (
        <BadgeShape key={index} {...{ badge, tint, theme }} />
      ))}
      {card.lines.map((line) => (
        <LineShape key={line.y} {...{ line, width, theme }} />
      ))}
    </g>
  );
}

function BadgeShape({ badge, tint, theme }: { badge: PlacedBadge; tint: Tint; theme: Theme }) {
  const { x, y, width, text, isWitness, change } = badge;
  const isGone = change === "removed";
  const plain = change === "added" ? theme.change : theme.paper;
  return (
    <g class={`badge ${change}`} opacity={isGone ? REMOVED : undefined}>
      <rect
        {...{ x, y, width }}
        height={BADGE_HEIGHT}
        rx={BADGE_HEIGHT / 2}
        fill={isGone ? "none" : isWitness ? theme.witness : plain}
        stroke={isWitness ? theme.witness : tint.line}
        stroke-width={0.75}
        stroke-dasharray={isGone ? "3 2" : undefined}
      />
      <text
        x={x + width / 2}
        y={y + 12}
        text-anchor="middle"
        font-size={BADGE.size}
        fill={isWitness && !isGone ? theme.onWitness : theme.ink}
        text-decoration={isGone ? "line-through" : undefined}
      >
        {text}
      </text>
    </g>
  );
}

function LineShape({ line, width, theme }: { line: Line; width: number; theme: Theme }) {
  const { label, text, indent, y, change } = line;
  const left = PADDING - width / 2;
  const isGone = change === "removed";
  return (
    <g class={`attribute ${change}`} opacity={isGone ? REMOVED : undefined}>
      {change === "added" && (
        <rect x={left - 4} y={y} width={width - 2 * PADDING + 8} height={LINE_HEIGHT} rx={3} fill={theme.change} />
      )}
      <text y={y + 11.5} font-size={BODY.size} text-decoration={isGone ? "line-through" : undefined}>
        <tspan x={left} fill={theme.muted}>
          {label && `${label} `}
        </tspan>
        <tspan x={left + indent} fill={theme.ink}>
          {text}
        </tspan>
      </text>
    </g>
  );
}
