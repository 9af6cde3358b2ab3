// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

namespace thermal {

/// What a black body radiates between 8 and 14 um, in W / (m2 sr).
double band_radiance(double kelvin);
/// The inverse; 0 K for no radiance or less.
double band_temperature(double radiance);

}  // namespace thermal
