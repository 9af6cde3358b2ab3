/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/gst.h>
#include <gst/thermal/thermal-prelude.h>

G_BEGIN_DECLS

/**
 * gst_thermal_recorder_new:
 * @location: (type filename): the file to write. Its name ends in `.mkv`
 * @options: (nullable): a structure of any name, such as `options,split=600,keep=144`
 * @error: return location for an error in #GST_RESOURCE_ERROR
 *
 * Makes the sink that `thermal-tool record` uses. Link thermalsrc's temperature pad to its pad `sink`. It
 * writes the temperatures without loss, and an H.264 preview. From the image pad it writes only the preview.
 * It has its own queue, and never holds up a camera. These are the @options:
 *
 * - `split`, in seconds: begin a new file after this time
 * - `keep`, a number: with `split`, keep so many files and delete older ones
 * - `codec`, a string: `huffyuv` or `ffv1`
 * - `no-preview`, a boolean: leave out the H.264 track
 * - `preview-encoder`, a string: the element that encodes it, such as `x264enc`
 * - `overwrite`, a boolean: replace a file of that name
 *
 * EOS ends the file. So does a stop, which waits for the disk for up to a minute. To take the recorder out of
 * a running pipeline, unlink it and set it to %GST_STATE_NULL.
 *
 * A failure, such as a full disk, is an error on the bus. The rest of the pipeline can go on.
 *
 * The recorder posts `thermal-recording` for each file, with `state` as `opened` and then as `closed`. The
 * other fields are also in its property `stats`:
 *
 * - `location` and `first`, strings: the newest file, and the first one
 * - `written` and `dropped`, of 64 bits: frames since the start
 * - `preview`, a string: the encoder, if there is one
 *
 * Returns: (transfer floating): a bin, or %NULL if an option is wrong, an element is missing or the name is
 * taken
 *
 * Since: 0.4
 */
GST_THERMAL_API GstElement* gst_thermal_recorder_new(const gchar* location, const GstStructure* options,
                                                     GError** error);

G_END_DECLS
