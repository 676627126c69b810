//! Joining simplices into other cells.

use super::{check_input, make_mesh};
use crate::error::Result;
use crate::mesh::Mesh;
use crate::methods;
use crate::options::{Job, Options};

impl Mesh {
    /// Joins triangles into quadrilaterals, or tetrahedra into hexahedra, prisms and pyramids, in place. If the call is
    /// refused, the mesh is unchanged.
    ///
    /// The mesh must be valid, of order 1, and of simplices alone. Those that find no partners stay, unless
    /// `all_quads` is set. Among solid cells, the result may have [contacts](Self::nonconforming_contacts).
    ///
    /// ```
    /// use circum::{Kind, Mesh, Options};
    ///
    /// let mut mesh = Mesh::new(2)?;
    /// mesh.add_points(&[0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0], None)?;
    /// mesh.add_elements(Kind::Triangles, &[0, 1, 2, 0, 2, 3], None)?;
    /// mesh.recombine(&Options::new())?;
    /// assert_eq!((mesh.count(Kind::Triangles), mesh.count(Kind::Quadrilaterals)), (0, 1));
    /// # Ok::<(), circum::Error>(())
    /// ```
    pub fn recombine(&mut self, options: &Options) -> Result<()> {
        *self = self.recombined(options)?;
        Ok(())
    }

    pub(crate) fn recombined(&self, options: &Options) -> Result<Self> {
        self.refuse_part()?;
        self.refuse_mixed(
            "only triangles and tetrahedra can be joined; recombine the mesh that it was made of",
        )?;
        self.refuse_nodes("only straight cells can be joined")?;
        make_mesh(options, Job::Recombine, self.dimension(), |settings| {
            self.require_valid()?;
            check_input(&self.complex, settings)?;
            methods::recombine::recombine(self, settings)
        })
    }
}
