import type { NodeActions } from '../map/place-map.js';
import { withNodeMoved, withScattererMoved } from '../state/edits.js';
import type { Player } from '../state/player.js';
import type { Edit, Session } from '../state/session.js';
import { pickNode } from './link-controls.js';
import { showFallbacks } from './notices.js';

/** What a drag or a click on a map does. A refusal is told above the map. */
export function nodeActions(session: Session, player: Player): NodeActions {
  const attempt = (edit: Edit) =>
    session.change(edit, { keep: 'tx' }).then(
      () => {},
      (error) => showFallbacks([`Not applied. ${session.connection.explain(error)}`]),
    );
  return {
    hold: () => player.control({ playing: false }),
    move: (target, byM) =>
      attempt(({ input }) => ({
        input:
          typeof target === 'string'
            ? withNodeMoved(input, session.presets, target, byM)
            : withScattererMoved(input, session.presets, target, byM),
      })),
    transmitFrom: (id) => void attempt(pickNode(0, id)),
  };
}
