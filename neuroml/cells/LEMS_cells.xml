<Lems>
  <Target component="simulation"/>
  <Include file="Cells.xml"/>
  <Include file="Networks.xml"/>
  <Include file="Simulation.xml"/>
  <Include file="cells.net.nml"/>
  <Simulation id="simulation" length="500 ms" step="0.01 ms" target="cells" seed="1">
    <OutputFile id="voltages" fileName="cells.voltages.dat">
      <OutputColumn id="cell_0_soma" quantity="mitral/0/mitral_cell/0/v"/>
      <OutputColumn id="cell_1_soma" quantity="mitral/1/mitral_cell/0/v"/>
      <OutputColumn id="cell_2_soma" quantity="granule/0/granule_cell/0/v"/>
    </OutputFile>
    <EventOutputFile id="spikes" fileName="cells.spikes.dat" format="ID_TIME">
      <EventSelection id="0" select="mitral/0/mitral_cell" eventPort="spike"/>
      <EventSelection id="1" select="mitral/1/mitral_cell" eventPort="spike"/>
      <EventSelection id="2" select="granule/0/granule_cell" eventPort="spike"/>
    </EventOutputFile>
  </Simulation>
</Lems>
