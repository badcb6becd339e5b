// The API's JSON, as far as the board reads it. /openapi.json has all of it. Times are RFC 3339.

/** @typedef {'view' | 'sales' | 'floor' | 'planner'} Role */
/** @typedef {{ name: string, role: Role, sign_in: boolean }} Me */
/** @typedef {{ from: string, until: string }} Period */
/** @typedef {{ id: number, order: string, machine: string, station?: number, start: string, finish: string }} Span */

/**
 * @typedef {object} StepFacts
 * @property {number} step
 * @property {'waiting' | 'running' | 'finished'} progress
 * @property {boolean} reported
 * @property {string} planned_start
 * @property {string} planned_finish
 * @property {string | null} actual_start
 * @property {string | null} actual_finish
 * @property {number} duration_seconds
 * @property {number} extra_seconds
 * @property {boolean} pinned
 * @property {boolean} late
 * @property {string | null} family
 * @property {'whole' | 'paused' | 'rest'} part
 * @property {Period} [changeover]
 * @property {{ header: string, text: string }[]} [notes]
 */
/** @typedef {Span & StepFacts} Step */

/**
 * @typedef {object} Book
 * @property {number} version
 * @property {string} now
 * @property {boolean} clock_stopped
 * @property {string} timezone
 * @property {number} steps
 * @property {string | null} first
 * @property {string | null} last
 * @property {number} total
 * @property {number | null} next
 * @property {Step[]} schedule
 */

/**
 * @typedef {object} Machine
 * @property {string} name
 * @property {number | null} stations
 * @property {string[]} families
 * @property {Period[]} stopped
 * @property {Period[]} down
 * @property {(Period & { speed: number })[]} slow
 */

/**
 * @typedef {object} Order
 * @property {string} order
 * @property {number} steps
 * @property {string} finish
 * @property {string | null} due
 * @property {string | null} deadline
 * @property {number} late_seconds
 * @property {boolean} finished
 * @property {boolean} accepted
 */
/** @typedef {{ total: number, orders: Order[] }} Orders */

/** @typedef {Span & { old_start: string, old_finish: string, old_machine?: string, old_station?: number }} Moved */
/** @typedef {{ order: string, finish: string, delay_seconds: number, due: string | null, late_seconds: number }} Slip */

/**
 * @typedef {object} Placement
 * @property {string} id
 * @property {string} start
 * @property {string} finish
 * @property {number} cost
 * @property {Record<'hold' | 'delay' | 'late' | 'moves', number>} costs
 * @property {number} cost_to_others
 * @property {{ order: string, at: string } | null} interrupts
 * @property {{ machine: string, station?: number, start: string, finish: string }[]} steps
 * @property {Moved[]} moved
 * @property {Slip[]} slips
 * @property {Assurance} [confidence]
 */

/** @typedef {{ paths: number, spread: number | null, learned_from: number }} Sampling */
/** @typedef {{ finish: string, as_planned: number, on_time: number | null }} Prospect */
/** @typedef {{ order: string, delay_seconds: number, before: Prospect, after: Prospect }} Raised */
/** @typedef {Prospect & { level: number, raised: Raised[] }} Assurance */
/** @typedef {{ order: string, open: boolean, finish: string, p90: string, due: string | null, on_time: number | null }} OrderRisk */
/**
 * @typedef {object} Risk
 * @property {OrderRisk[]} orders
 * @property {{ order: string, machine: string, start: string, cost_per_hour: number }[]} steps
 * @property {{ machine: string, cost_per_hour: number }[]} machines
 * @property {Sampling} sampling
 */
/** @typedef {{ better: boolean, gain: string, change: Change, accept?: unknown }} Buffers */

/**
 * @typedef {object} Quote
 * @property {string} expires
 * @property {number} version
 * @property {string} name
 * @property {boolean} optimal
 * @property {string} promise
 * @property {Placement | null} best
 * @property {number | null} gap
 * @property {{ step: number, machine: string, text: string }[]} why
 * @property {string | null} blocked_by
 * @property {(Placement & { why: 'earliest' | 'no_moves' | 'no_interruption' })[]} alternatives
 * @property {{ complete: boolean, points: Placement[] }} [frontier]
 * @property {Sampling} [sampling]
 */

/**
 * @typedef {object} Reading
 * @property {string | null} sheet
 * @property {{ header: string, field: string | null, samples: string[] }[]} columns
 * @property {number} steps
 * @property {number} orders
 * @property {number} machines
 * @property {string[]} added
 * @property {string[]} changed
 * @property {string[]} removed
 * @property {string[]} kept
 * @property {number} unchanged
 */

/**
 * @typedef {object} Change
 * @property {'made' | 'preview' | 'unchanged'} state
 * @property {number} version
 * @property {string} kind
 * @property {string} summary
 * @property {string} effect
 * @property {string | null} order
 * @property {Moved[]} moved
 * @property {Span[]} added
 * @property {Span[]} removed
 * @property {Slip[]} late
 * @property {Slip[]} on_time
 * @property {Slip[]} slips
 * @property {string[]} warnings
 * @property {Reading} [import]
 */

/** @typedef {{ cost: number, late_orders: number }} Standing */
/**
 * @typedef {object} Replan
 * @property {boolean} better
 * @property {string} gain
 * @property {Standing} before
 * @property {Standing} after
 * @property {Change} change
 * @property {unknown} [accept]
 */

/**
 * @typedef {object} Entry
 * @property {number} version
 * @property {string} at
 * @property {string} who
 * @property {string} kind
 * @property {string} summary
 * @property {number} moved
 * @property {number} late
 * @property {number | null} undone_by
 */

/**
 * @typedef {object} MachineSettings
 * @property {string[]} [shifts]
 * @property {string[]} [closed]
 * @property {string[]} [down]
 * @property {{ when: string, speed: number | string }[]} [slow]
 * @property {string} [resume]
 * @property {{ from: string, to: string, takes: string }[]} [changeovers]
 * @property {number | string} [stations]
 */
/** @typedef {{ timezone?: string, rates: Record<string, number | string>, machines: Record<string, MachineSettings> }} Settings */

/** @typedef {{ parameter: string, field: string | null, choices: string[] }} Question */

/**
 * @typedef {object} Rush
 * @property {{ options: { machine: string, duration: string }[], family?: string }[]} steps
 * @property {string} [name]
 * @property {string} [due]
 * @property {string} [deadline]
 * @property {string} [release]
 * @property {string} [weight]
 * @property {boolean} no_interrupt
 */

/** @typedef {{ order: string, site: string }} Offer */
/**
 * @typedef {object} Network
 * @property {string | null} site
 * @property {boolean} connected
 * @property {string[]} sites
 * @property {Offer[]} on_offer
 * @property {{ name: string, processes: string[] }[]} machines
 */
/** @typedef {{ status: 'bid' | 'placed' | 'pending' | 'not_placed', winner: string | null, pending?: string | null }} Whereabouts */
/**
 * @typedef {object} Round
 * @property {{ site: string, cost: number, finish: string }[]} bids
 * @property {{ site: string, why: string }[]} declined
 * @property {string[]} silent
 * @property {string[]} holders
 * @property {string[]} withdrawn
 */
/** @typedef {Round & Whereabouts} Bids */
/** @typedef {Offer & { saving: number, cost: number, finish: string, finish_here: string }} Proposal */
/** @typedef {'moved' | 'pending' | 'kept' | 'no_gain'} Handover */

export {};
