"""The forms T⁻¹BT of a given basis, with each zero proved."""
