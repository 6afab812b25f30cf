//! The routes to rational solutions and echelon forms.
