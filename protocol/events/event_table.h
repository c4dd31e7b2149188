// Everything that a client or a controller can say, described once. The WebSocket, HTTP, OSC,
// OSCQuery, edges, files of events and the reference all follow from these rows.
//
// A row is: constant, name, least role, whether OSC has it, fields, and help. The fields are keys
// of event_fields.c: first those that are needed, after "|" the others, and after ";" those that
// OSC's arguments, which go in this order, leave out. "place" stands for a point or a ray.
//
// The list that a row is in says who receives it. The receiver's handler is on_NAME(), and it does
// not compile without one. A touch's handler is the `handle` of each simulation that answers it.
#pragma once

// clang-format off
#define TOUCH_EVENTS(X) \
  X(IMPULSE, impulse, GUEST, true, "place | radius strength ; size pressure color id", "A push") \
  X(PRESS, press, GUEST, true, "id place | radius strength ; size pressure color", \
    "A press, which lasts until its release. Send it again to move it") \
  X(RELEASE, release, GUEST, true, "| id", \
    "Ends a press or a stroke; with no id, all of the sender's") \
  X(DRAG, drag, GUEST, true, "place velocity | radius color ; strength size pressure id", "A stir") \
  X(SPRAY, spray, GUEST, true, "ray | angle color flow stencil ; erase pressure id", \
    "Paint along a ray") \
  X(UNDO, undo, GUEST, true, "", "Takes back the sender's last stroke") \
  X(MEDIUM, medium, GUEST, true, "place | radius speed damping ; strength size pressure color id", \
    "Changes how waves travel round a place")

#define DIRECTOR_EVENTS(X) \
  X(SET, set, OPERATOR, false, "path value | fade", \
    "Sets a parameter of the scene that is running or loading. It cannot name a file") \
  X(SCENE, scene, OPERATOR, true, "name | fade", \
    "Loads a scene while the present one runs, then fades through black, by default in 1 s") \
  X(PRESET, preset, OPERATOR, true, "name | fade", "Applies a preset") \
  X(SAVE_PRESET, save_preset, OPERATOR, true, "name | fade", "Saves the present values as a preset") \
  X(DELETE_PRESET, delete_preset, OPERATOR, true, "name", "Deletes a saved preset") \
  X(PLAYLIST, playlist, OPERATOR, true, "| on", "Runs or holds the playlist") \
  X(BLACKOUT, blackout, OPERATOR, true, "| on fade", "Fades all pictures to black, or back") \
  X(LOCK, lock, OPERATOR, true, "| on", "Refuses guests' touches, or lets them play") \
  X(PAUSE, pause, OPERATOR, true, "", "Holds the simulation") \
  X(RESUME, resume, OPERATOR, true, "", "Lets it go on") \
  X(RESET, reset, OPERATOR, true, "", "Starts the simulations afresh, and keeps their parameters") \
  X(SKETCH, sketch, GUEST, false, "outline | color strokes facing", \
    "A drawing, which swells into a creature and swims in every flock that takes sketches") \
  X(APPROVE_SKETCH, approve_sketch, OPERATOR, true, "sketch", "Shows a sketch that is waiting") \
  X(REMOVE_SKETCH, remove_sketch, OPERATOR, true, "sketch", "Removes a sketch for good") \
  X(CLEAR_SKETCHES, clear_sketches, OPERATOR, true, "", "Removes them all, those waiting too") \
  X(SKETCH_APPROVAL, sketch_approval, OPERATOR, true, "| on", \
    "Makes new sketches wait for approval, or shows them at once") \
  X(SKETCH_LIMIT, sketch_limit, OPERATOR, true, "limit", \
    "Sets how many sketches are shown before the oldest leave") \
  X(HEAD, head, OPERATOR, true, "position", "Moves the room's eye") \
  X(PERSON, person, OPERATOR, true, "person | position gone", \
    "Places or moves a person. They leave with the sender's WebSocket, or after 60 s of silence") \
  X(FOLLOW, follow, OPERATOR, true, "| on person", \
    "Makes the eye follow a person; with no id, whoever has been in the room longest")

#define HOST_EVENTS(X) \
  X(REVERT, revert, OPERATOR, false, "", "Forgets the changes made to this scene's parameters") \
  X(INVITE, invite, OPERATOR, false, "| projector base", \
    "Shows the guests' code on a projector, or with \"\" on none") \
  X(EDIT_ROOM, edit_room, OPERATOR, false, "changes", \
    "Changes the room that the state folder keeps. It cannot name a file") \
  X(PLACE_NUMBER, place_number, OPERATOR, false, "number | projector", \
    "Makes the page that shows a number a trusted projector, or with no projector takes that back") \
  X(NEW_GUEST_TOKEN, new_guest_token, OPERATOR, false, "", \
    "Replaces the guest token, and disconnects those who used the old one")

#define CALIBRATION_EVENTS(X) \
  X(CALIBRATE, calibrate, OPERATOR, false, "projector correction", \
    "Replaces a projector's whole correction, until the server stops") \
  X(SAVE_CALIBRATION, save_calibration, OPERATOR, false, "", \
    "Writes all corrections to the state folder") \
  X(REVERT_CALIBRATION, revert_calibration, OPERATOR, false, "", \
    "Goes back to the corrections that were saved") \
  X(PATTERN, pattern, OPERATOR, false, "name | projector mark code", \
    "Shows a test pattern. One that is sent on a WebSocket ends when that closes")

#define POWER_EVENTS(X) \
  X(POWER, power, OPERATOR, true, "on | projector", \
    "Switches a projector on or off over PJLink; with no projector, all") \
  X(SHUTTER, shutter, OPERATOR, true, "closed | projector", \
    "Closes or opens a projector's shutter; with no projector, all") \
  X(OPEN, open, OPERATOR, true, "| on", \
    "Opens or closes the room by hand, until its hours next change") \
  X(HOURS, hours, OPERATOR, false, "hours", "Sets the opening hours, in place of the file's")

#define SENSOR_EVENTS(X) \
  X(PLACE_SENSOR, place_sensor, OPERATOR, false, "sensor placement", \
    "Changes where a sensor is, or the areas that it ignores, until the server stops") \
  X(SAVE_SENSORS, save_sensors, OPERATOR, false, "", "Writes those changes to the state folder") \
  X(REVERT_SENSORS, revert_sensors, OPERATOR, false, "", "Goes back to those that were saved") \
  X(RELEARN, relearn, OPERATOR, false, "| sensor", \
    "Makes a lidar learn the empty room again; with no sensor, all of them") \
  X(MARK, mark, OPERATOR, false, "| sensor spot", \
    "Projects a mark on a sensor's floor or wall, or with no spot none. It ends with its WebSocket")

#define REPLAY_EVENTS(X) \
  X(SEEK, seek, OPERATOR, false, "time", "Jumps to a time in the recording")

#define CONNECTION_MESSAGES(X) \
  X(HELLO, hello, NONE, false, "| protocol token kind client_name key numbered whole", \
    "Says who the client is. It comes first, and once") \
  X(WATCH, watch, VIEWER, false, "epoch", \
    "Asks for a loaded scene's frames. Watching the running scene again asks for a key frame") \
  X(UNWATCH, unwatch, VIEWER, false, "", "Asks for no more frames until the next watch") \
  X(VIEW, view, VIEWER, false, "epoch | regions video steady restart", \
    "Says which regions of a scene's pictures the client sees, and that it takes coarser frames") \
  X(ACK, ack, VIEWER, false, "sequence | waited", "Says that all frames up to this one have been used") \
  X(CLOCK, clock, VIEWER, false, "sent | clock_error needs", "Asks for the server's time") \
  X(HEALTH, health, VIEWER, false, "| fault drawn_rate drawn_level drawn_detail", "Says how well a page draws") \
  X(WATCH_PEOPLE, watch_people, VIEWER, false, "| on", \
    "Asks to be told where the people in the room are, or no longer") \
  X(SENSOR_VIEW, sensor_view, OPERATOR, false, "| camera", "Asks once what the sensors see") \
  X(ROSTER, roster, OPERATOR, false, "", "Asks who is connected") \
  X(TRUST, trust, OPERATOR, false, "| client trusted", \
    "Trusts a projector, or forgets it; with no client, forgets all")

// Constant, list, and its title in the reference.
#define EVENT_RECEIVERS(X) \
  X(TO_SIMULATIONS, TOUCH_EVENTS, "Touches") \
  X(TO_DIRECTOR, DIRECTOR_EVENTS, "Running the show") \
  X(TO_HOST, HOST_EVENTS, "Stored changes, set-up and guests") \
  X(TO_CALIBRATION, CALIBRATION_EVENTS, "Calibration") \
  X(TO_POWER, POWER_EVENTS, "Projectors and opening hours") \
  X(TO_SENSORS, SENSOR_EVENTS, "Setting up sensors") \
  X(TO_REPLAY, REPLAY_EVENTS, "Playing a recording") \
  X(TO_CONNECTION, CONNECTION_MESSAGES, "On a WebSocket only")
// clang-format on

// For a receiver's table: `handlers[EVENT_TYPE_COUNT] = {ITS_EVENTS(EVENT_HANDLER)}`.
#define EVENT_HANDLER(constant, name, ...) [EVENT_##constant] = on_##name,
