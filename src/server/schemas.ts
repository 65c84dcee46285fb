/** Pieces that several routes' schemas share. */
import { type TProperties, type TSchema, Type } from '@sinclair/typebox';
import { EngineOptionsSchema, FrameRangeSchema } from '../engine/options.js';
import { SeedOverrideSchema } from '../scenario/schema.js';

export const ScenarioIdSchema = Type.String({
  pattern: '^[0-9a-f]{32}$',
  description: 'The hash of the resolved scenario.',
});

export const ScenarioParamsSchema = Type.Object({ id: ScenarioIdSchema });

export const SEED_PARAMETER = { seed: SeedOverrideSchema };

const { tx, rx, components } = EngineOptionsSchema.properties;
export const LINK_PARAMETERS = { tx, rx, components };

/** `start`, `count` and `stride`, for a route that gives one frame unless it is asked for more. */
export const RANGE_PARAMETERS = {
  ...FrameRangeSchema.properties,
  count: Type.Optional(Type.Integer({ ...FrameRangeSchema.properties.count, default: 1 })),
};

export function query<T extends TProperties>(properties: T) {
  return Type.Object(properties, { additionalProperties: false });
}

export const BYTES = Type.String({ format: 'binary' });

/** A body or an answer of the given media types. */
export function content(description: string, schemas: Record<string, TSchema>) {
  const entries = Object.entries(schemas).map(([type, schema]) => [type, { schema }]);
  return { description, content: Object.fromEntries(entries) };
}

/** The error answers of a route: these statuses, and those that any route under /v1 can give. */
export function problems(...statuses: number[]) {
  // The OpenAPI document describes each status once, from the catalogue.
  return Object.fromEntries([...statuses, 400, 401, 403, 431, 500, 503].map((status) => [status, {}])) as Record<
    never,
    never
  >;
}
