/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/thermal/gstthermalcalibration.h>
#include <gst/thermal/gstthermalmeta.h>
#include <gst/thermal/gstthermalrecorder.h>
#include <gst/thermal/gstthermalsave.h>
#include <gst/thermal/gstthermalversion.h>
