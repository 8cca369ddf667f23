//! The three force components, from a law, from handbook constants or from a measurement.

use super::handbook::Edge;
use super::{Handbook, Law, LawForm, Regime, Tool};
use crate::job::MeasuredForce;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Forces {
    pub radial_n: f64,
    pub axial_n: f64,
    pub tangential_n: f64,
}

impl Forces {
    pub fn scaled(self, scale: f64) -> Self {
        Self { radial_n: self.radial_n * scale, axial_n: self.axial_n * scale, tangential_n: self.tangential_n * scale }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum ForceBasis {
    Measured(MeasuredForce),
    /// For Py; the other two come from the handbook.
    Law(Box<Law>),
    Handbook,
}

#[derive(Clone, Debug)]
pub(crate) struct ForceModel {
    pub basis: ForceBasis,
    pub scale: f64,
    handbook: Handbook,
    tool: Tool,
    edge: Edge,
}

/// The forces at one regime, with everything that does not depend on the depth worked out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ForceCurve<'a> {
    model: &'a ForceModel,
    pub regime: Regime,
    /// What the depth's own share is multiplied by.
    regime_share: f64,
    /// On all three components.
    scale: f64,
    /// On the radial one alone.
    radial_scale: f64,
    /// A depth and its forces before scaling: along a cylinder the same depth is asked for again and again.
    remembered: (f64, Forces),
}

impl ForceModel {
    pub fn new(basis: ForceBasis, scale: f64, handbook: Handbook, tool: Tool) -> Self {
        Self { basis, scale, handbook, tool, edge: Edge::of(&tool) }
    }

    pub fn law(&self) -> Option<&Law> {
        match &self.basis {
            ForceBasis::Law(law) => Some(law),
            _ => None,
        }
    }

    pub fn at(&self, regime: Regime) -> ForceCurve<'_> {
        let regime_share = match &self.basis {
            ForceBasis::Measured(measured) => (regime.feed_mm_rev / measured.feed_mm_rev).powf(measured.feed_exponent),
            ForceBasis::Law(law) => match law.depth_mm {
                Some(term) if law.form != LawForm::Linear => {
                    law.value(self.tool.conditions(regime, term.min)) / law.log_share(term, term.min).exp()
                }
                _ => 1.0,
            },
            ForceBasis::Handbook => 1.0,
        };
        ForceCurve {
            model: self,
            regime,
            regime_share,
            scale: self.scale,
            radial_scale: 1.0,
            remembered: Default::default(),
        }
    }

    /// Pz for the power and torque checks. A measurement that left it out must not make them pass.
    pub fn tangential_for_ratings_n(&self, regime: Regime, depth_mm: f64) -> f64 {
        match self.at(regime).at_depth(depth_mm).tangential_n {
            0.0 if depth_mm > 0.0 => self.handbook.forces(&self.edge, depth_mm, regime.feed_mm_rev).tangential_n,
            force_n => force_n,
        }
    }

    /// How the radial force answers a wave on the surface that the last turn left: (a − S)·(∂Py/∂S)/t.
    pub fn cutting_stiffness_n_per_mm(&self, regime: Regime, depth_mm: f64) -> f64 {
        if depth_mm <= 0.0 {
            return 0.0;
        }
        let overlap_mm = self.edge.axial_width_mm(depth_mm, regime.feed_mm_rev) - regime.feed_mm_rev;
        (overlap_mm.max(0.0) * self.per_feed(regime, depth_mm).radial_n / depth_mm).max(0.0)
    }

    /// ∂P/∂S, in N per mm/rev.
    pub fn per_feed(&self, regime: Regime, depth_mm: f64) -> Forces {
        let step = regime.feed_mm_rev * 1e-3;
        let at = |feed_mm_rev| self.at(Regime { feed_mm_rev, ..regime }).at_depth(depth_mm);
        let (more, less) = (at(regime.feed_mm_rev + step), at(regime.feed_mm_rev - step));
        let difference = Forces {
            radial_n: more.radial_n - less.radial_n,
            axial_n: more.axial_n - less.axial_n,
            tangential_n: more.tangential_n - less.tangential_n,
        };
        difference.scaled(0.5 / step)
    }
}

impl ForceCurve<'_> {
    pub fn scaled(self, all: f64, radial: f64) -> Self {
        Self { scale: self.scale * all, radial_scale: self.radial_scale * radial, ..self }
    }

    pub fn remembering(self, depth_mm: f64) -> Self {
        Self { remembered: (depth_mm, self.unscaled(depth_mm)), ..self }
    }

    pub fn at_depth(&self, depth_mm: f64) -> Forces {
        let forces = self.unscaled(depth_mm);
        Forces { radial_n: forces.radial_n * self.radial_scale, ..forces }.scaled(self.scale)
    }

    fn unscaled(&self, depth_mm: f64) -> Forces {
        if depth_mm == self.remembered.0 {
            return self.remembered.1;
        }
        if depth_mm <= 0.0 {
            return Forces::default();
        }
        let model = self.model;
        let by_handbook = || model.handbook.forces(&model.edge, depth_mm, self.regime.feed_mm_rev);
        match &model.basis {
            ForceBasis::Measured(measured) => {
                let MeasuredForce { radial_n, axial_n, tangential_n, .. } = *measured;
                let share = self.regime_share * (depth_mm / measured.depth_mm).powf(measured.depth_exponent);
                Forces { radial_n, axial_n, tangential_n }.scaled(share)
            }
            ForceBasis::Law(law) => {
                let radial_n = match law.depth_mm {
                    Some(term) if law.form != LawForm::Linear => {
                        self.regime_share * law.log_share(term, depth_mm).exp()
                    }
                    _ => law.value(model.tool.conditions(self.regime, depth_mm)),
                };
                Forces { radial_n, ..by_handbook() }
            }
            ForceBasis::Handbook => by_handbook(),
        }
    }

    /// ∂Py/∂t, in N/mm.
    pub fn radial_per_depth(&self, depth_mm: f64) -> f64 {
        let step = depth_mm * 1e-3;
        (self.at_depth(depth_mm + step).radial_n - self.at_depth(depth_mm - step).radial_n) / (2.0 * step)
    }
}
